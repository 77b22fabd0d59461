using System.Security.Cryptography;
using System.Text;

namespace Wpmec.Sim.Input;

/// <summary>SHA-256 in lower-case hexadecimal.</summary>
internal static class Hashing
{
    public static string OfText(string text) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)));

    public static string OfFile(string path)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        return Convert.ToHexStringLower(SHA256.HashData(file));
    }
}
