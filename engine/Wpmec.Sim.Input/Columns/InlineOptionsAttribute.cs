namespace Wpmec.Sim.Input;

/// <summary>
/// Marks an internal property whose record's options are written beside those of its owner, so that unrelated records can share them.
/// The property starts with a record of its own, which binding fills.
/// </summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class InlineOptionsAttribute : Attribute;
