namespace Termwise.Cli;

internal static class EvalCommand
{
    public static Command Create()
    {
        var file = new Option<string>("--out")
        {
            Description = "Write the gradient, one array a variable, in any format that solve writes",
            HelpName = "FILE",
        };
        var command = new Command("eval", "Print a model's objective and gradient at its start") { file };
        var model = new ModelArguments(command);
        command.SetAction(parsed =>
        {
            var problem = model.Load(parsed);
            var path = parsed.GetValue(file);
            model.SpareInputs(parsed, problem, path);
            if (path is not null)
            {
                NdArray.CheckWritable(path, problem.Variables);
            }

            using var compiled = problem.Compile(model.Options(parsed));
            var evaluation = compiled.Evaluate();
            using var signals = new Signals();
            Output.Warnings(compiled.Warnings);
            if (path is not null)
            {
                NdArray.Save(path, evaluation.Gradient);
            }

            Print(evaluation, problem, model.WantsJson(parsed));
            return ExitStatus.Done;
        });
        return command;
    }

    private static void Print(Evaluation evaluation, Problem problem, bool asJson)
    {
        if (asJson)
        {
            Output.Json(json =>
            {
                json.WriteDouble("objective", evaluation.Objective);
                json.WriteArrays("gradient", evaluation.Gradient);
                json.WriteLabels(problem);
            });
        }
        else
        {
            Output.Lines([$"objective {Output.Number(evaluation.Objective)}", "gradient"]);
            Output.Lines(ArrayText.Lines(evaluation.Gradient, problem));
        }
    }
}
