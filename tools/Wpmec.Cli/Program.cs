using System.Runtime.InteropServices;

namespace Wpmec.Cli;

internal static class ExitCode
{
    public const int Done = 0;
    public const int RunFailed = 1;
    public const int BadInput = 2;
    public const int Interrupted = 130;
}

internal static class Program
{
    private const string Description = """
        A discrete-event simulator for wireless-powered mobile edge computing.

        Examples:
          wpmec run scenarios/paper/default.yaml
          wpmec run scenarios/paper
          wpmec new scheduler my-idea
          wpmec plugins proposed

        Exit codes: 0 done, 1 a run failed, 2 bad input, 130 interrupted.
        """;

    private static int Main(string[] arguments)
    {
        AddressSpace.SpareIfLimited();
        ModelCatalog.Preload();
        using var interrupt = new CancellationTokenSource();
        using var terminal = new Terminal(interrupt.Token);
        using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
        using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
        try
        {
            return Invoke(arguments, terminal);
        }
        catch (OperationCanceledException) when (interrupt.IsCancellationRequested)
        {
            Terminal.Tell("Interrupted. Finished runs are kept, and the same command does the rest.");
            return ExitCode.Interrupted;
        }
        catch (InputException error)
        {
            Terminal.Tell(error.IsLocated ? error.Message : $"wpmec: {error.Message}");
            return ExitCode.BadInput;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            Terminal.Tell($"wpmec: {exception.Message}\nFinished runs are kept. Once that is put right, the same command does the rest.");
            return ExitCode.RunFailed;
        }

        void Stop(PosixSignalContext signal)
        {
            // A plugin that never returns must not make the program unstoppable.
            signal.Cancel = true;
            interrupt.Cancel();
            Task.Delay(TimeSpan.FromSeconds(3)).ContinueWith(_ => Environment.Exit(ExitCode.Interrupted), TaskScheduler.Default);
        }
    }

    private static int Invoke(string[] arguments, Terminal terminal)
    {
        var root = new RootCommand(Description)
        {
            new RunCommand(terminal, arguments),
            new SearchCommand(terminal, arguments),
            new ValidateCommand(terminal),
            new PluginsCommand(terminal),
            new ReportCommand(terminal),
            new ExplainCommand(terminal),
            new BoundCommand(terminal),
            new NewCommand(terminal),
            new CheckCommand(terminal),
            new SchemaCommand(terminal),
            new ServeCommand(terminal),
            new SlurmTaskCommand(terminal),
        };
        var parsed = root.Parse(
            arguments.Length > 0 ? arguments : ["--help"],
            new ParserConfiguration { ResponseFileTokenReplacer = null }
        );
        if (parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
        {
            var command = parsed.CommandResult.Command;
            var known = command
                .Subcommands.Where(sub => !sub.Hidden)
                .Select(sub => sub.Name)
                .Concat(command.Options.Select(option => option.Name));
            var unknown = arguments.FirstOrDefault(word =>
                word.StartsWith("--", StringComparison.Ordinal) && !known.Contains(word.Split('=')[0]) && command != root
            );
            unknown ??= parsed.UnmatchedTokens is [var first, ..] ? first : null;
            var problem = unknown is null
                ? string.Join(' ', parsed.Errors.Select(error => error.Message))
                : $"unexpected {Errors.Quote(unknown)}; {Spelling.Suggest(unknown, known)}";
            throw new InputException($"{problem}\nSee 'wpmec {(command == root ? "" : command.Name + " ")}--help'.");
        }

        return parsed.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false, Output = terminal.Output });
    }
}
