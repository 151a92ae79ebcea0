namespace Winter.Tests.Editors;

/// <summary>A real editor starts the tool, and uses its own client on a file.</summary>
public sealed class NeovimTests
{
    private const string Script = """
        local client = vim.lsp.start_client({ cmd = { vim.env.DOTNET, vim.env.WINTER, 'lsp' }, root_dir = vim.fn.getcwd() })
        vim.lsp.buf_attach_client(0, client)
        local function await(condition) assert(vim.wait(100000, condition), 'no answer') end
        local function errors() return vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR }) end
        local function ask(method, extra)
            local request = vim.tbl_extend('force', vim.lsp.util.make_position_params(0, 'utf-16'), extra)
            return vim.lsp.buf_request_sync(0, 'textDocument/' .. method, request, 100000)[client].result
        end

        await(function() return #errors() == 1 end)
        local wrong = errors()[1]
        vim.api.nvim_buf_set_text(0, wrong.lnum, wrong.col, wrong.end_lnum, wrong.end_col, { 'count' })
        await(function() return #errors() == 0 end)

        vim.api.nvim_win_set_cursor(0, { wrong.lnum + 1, wrong.col })
        io.stdout:write(ask('hover', {}).contents.value)
        vim.lsp.util.apply_workspace_edit(ask('rename', { newName = 'número' }), 'utf-16')
        vim.lsp.util.apply_text_edits(ask('formatting', { options = { tabSize = 4, insertSpaces = true } }), 0, 'utf-16')
        vim.cmd('silent write')
        """;

    [SkippableFact]
    public void NeovimMendsRenamesAndFormats()
    {
        string? neovim = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? "nvim.exe" : "nvim"))
            .FirstOrDefault(File.Exists);
        Skip.If(neovim is null && Environment.GetEnvironmentVariable("CI") != "true", "Neovim is not installed.");
        var folder = Directory.CreateTempSubdirectory();
        string file = Path.Combine(folder.FullName, "a.win");
        File.WriteAllText(file, "def f(int count):(\"😀é\",cont)\n");
        File.WriteAllText(Path.Combine(folder.FullName, "edit.lua"), Script);
        var start = ChildProcess.Of(ChildProcess.Tool);
        (start.Environment["DOTNET"], start.Environment["WINTER"]) = (start.FileName, ChildProcess.Tool);
        (start.FileName, start.WorkingDirectory, start.RedirectStandardInput) =
            (neovim ?? "nvim", folder.FullName, true);
        start.Environment["XDG_CACHE_HOME"] = start.Environment["XDG_STATE_HOME"] = folder.FullName;
        start.ArgumentList.Clear();
        Array.ForEach(
            ["--headless", "--clean", "-n", file, "-c", "luafile edit.lua", "-c", "qall!"], start.ArgumentList.Add);

        try
        {
            Assert.Equal((0, "```winter\nint count\n```"), ChildProcess.Run(start));
            Assert.Equal("def f(int número) : (\"😀é\", número)\n", File.ReadAllText(file));
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
