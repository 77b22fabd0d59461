namespace Wpmec.Sim.Tests;

/// <summary>Runs tests/python against the program that was just built.</summary>
internal sealed class PythonTests : Sandbox
{
    [TestCase("test_scheduler.py", Category = "Slow")]
    [TestCase("test_simulator.py", Category = "Slow")]
    [TestCase("test_results.py", Category = "Slow")]
    [TestCase("test_schema.py")]
    [TestCase("test_borders.py")]
    [TestCase("test_tasks.py")]
    [TestCase("test_workbench.py")]
    [TestCase("test_layout.py", Category = "Slow")]
    [TestCase("test_wakes.py", Category = "Slow")]
    [TestCase("test_scenario_forms.py")]
    [TestCase("test_wheels.py")]
    [TestCase("test_numbers.py", Category = "Slow")]
    [TestCase("test_reward.py", Category = "Slow")]
    [TestCase("test_copies.py", Category = "Slow")]
    [TestCase("test_study.py", "matplotlib", Category = "Slow")]
    [TestCase("test_display.py", "matplotlib", Category = "Slow")]
    [TestCase("test_explain.py", Category = "Slow")]
    [TestCase("test_search.py", Category = "Slow")]
    [TestCase("test_receivers.py", Category = "Slow")]
    [TestCase("test_antennas.py", Category = "Slow")]
    [TestCase("test_metrics.py", Category = "Slow")]
    [TestCase("test_receiver_studies.py", Category = "Slow")]
    [TestCase("test_servers.py", Category = "Slow")]
    [TestCase("test_placing.py", Category = "Slow")]
    [TestCase("test_learned_controls.py", Category = "Slow")]
    [TestCase("test_vector_channels.py", Category = "Slow")]
    [TestCase("test_antenna_studies.py", Category = "Slow")]
    [TestCase("test_models.py", Category = "Slow")]
    [TestCase("test_learning.py", Category = "Slow")]
    [TestCase("test_notebooks.py", "matplotlib", "nbconvert", "ipykernel", Category = "Slow")]
    public void The_python_tests_pass(string file, params string[] modules)
    {
        foreach (var module in modules)
        {
            Needs.Require(Imports(module) ? "" : null, $"Python's {module}");
        }

        Pytest(file);
    }

    [Test]
    [Category("Slow")]
    [Platform("Linux")]
    public void Sockets_admit_no_stranger_and_no_process_is_left_behind() => Pytest("test_processes.py");

    /// <summary>Debian has no Gymnasium, so it may be in a Python of its own.</summary>
    [Test]
    [Category("Slow")]
    public void The_gymnasium_tests_pass()
    {
        var python = System.Environment.GetEnvironmentVariable("WPMEC_GYM_PYTHON") ?? Needs.Python();
        Pytest("test_gym.py", Needs.Require(File.Exists(python) && Imports("gymnasium", python) ? python : null, "Gymnasium"));
    }

    private bool Imports(string module, string? python = null) =>
        Shell.Run(python ?? Needs.Python(), ["-c", $"import {module}"], Folder).Code == 0;

    private void Pytest(string file, string? python = null)
    {
        (Environment["WPMEC"], Environment["PYTHONDONTWRITEBYTECODE"]) = (Repository.Program, "1");
        string[] arguments = ["-m", "pytest", "-q", "-p", "no:cacheprovider", Repository.PathOf($"tests/python/{file}")];
        var outcome = Shell.Run(python ?? Needs.Python(), arguments, Folder, Environment).Succeeded();
        Assert.That(outcome.Output, Does.Contain(" passed").And.Not.Contain("skipped"));
    }
}
