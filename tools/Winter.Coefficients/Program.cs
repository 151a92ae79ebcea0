namespace Winter.Coefficients;

/// <summary>Writes the constants of the maths library into a folder.</summary>
internal static class Program
{
    private static int Main(string[] arguments)
    {
        if (arguments is not [var folder] || !Directory.Exists(folder))
        {
            Console.Error.WriteLine($"Give the folder to write to, as in: {ConstantsFile.Command}");
            return 2;
        }

        foreach (var file in MathsConstants.Files())
        {
            var path = Path.Combine(folder, file.Name);
            File.WriteAllText(path, file.Text);
            Console.WriteLine(path);
        }

        return 0;
    }
}
