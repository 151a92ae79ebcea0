using System.Globalization;
using System.Text.RegularExpressions;

namespace Winter.Tests.Gpu.PtxInterpreter;

/// <summary>A function of the PTX that ILGPU writes: its names, and its flow of control.</summary>
internal sealed partial class PtxFunction
{
    private readonly Dictionary<string, PtxFunction> module;
    private readonly List<Action<PtxFrame>> instructions = [];
    private readonly Dictionary<string, int> labels = [];
    private readonly Dictionary<string, int> registers = [];
    private readonly Dictionary<string, Range> variables = [];
    private readonly Range result;
    private int ownBytes;

    private PtxFunction(Match definition, Dictionary<string, PtxFunction> module)
    {
        this.module = module;
        result = definition.Groups["result"].Success ? Declare(definition.Groups["result"].Value) : default;
        Parameters = Array.ConvertAll(Split(definition.Groups["parameters"].Value), Declare);
        foreach (Match statement in Statement().Matches(definition.Groups["body"].Value))
        {
            Add(statement.Value);
        }
    }

    public Range[] Parameters { get; }

    public static Dictionary<string, PtxFunction> ParseAll(string ptx)
    {
        Dictionary<string, PtxFunction> module = [];
        foreach (Match definition in Definition().Matches(ptx))
        {
            module.Add(definition.Groups["name"].Value, new PtxFunction(definition, module));
        }

        return module;
    }

    public PtxFrame NewFrame(byte[][] global, int thread) =>
        new(global, thread, new ulong[registers.Count], new byte[ownBytes]);

    public void Run(PtxFrame frame)
    {
        while (frame.Next < instructions.Count)
        {
            instructions[frame.Next++](frame);
        }
    }

    public int Register(string name) => registers.TryAdd(name, registers.Count) ? registers.Count - 1 : registers[name];

    /// <summary>Gives the bits of a register or a literal, or else an address.</summary>
    public Func<PtxFrame, ulong> Operand(string text) => text switch
    {
        ['[', .. var address, ']'] => address.Split('+').Select(Operand).Aggregate((a, b) => at => a(at) + b(at)),
        "%ctaid.x" => frame => (ulong)frame.Thread,
        "%ntid.x" => Constant(1),
        "%tid.x" => Constant(0),
        ['%', ..] when Register(text) is var index => frame => frame.Registers[index],
        ['0', 'f' or 'd', .. var bits] => Constant(Convert.ToUInt64(bits, 16)),
        _ when variables.TryGetValue(text, out var place) => Constant((ulong)place.Start.Value),
        _ => Constant((ulong)Int128.Parse(text, CultureInfo.InvariantCulture)),
    };

    private static Func<PtxFrame, ulong> Constant(ulong bits) => _ => bits;

    private static string[] Split(string list) =>
        list.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    private void Add(string statement)
    {
        if (statement is [.. var label, ':'])
        {
            labels[label] = instructions.Count;
        }
        else if (statement.Split(' ')[0] is ".param" or ".local")
        {
            Declare(statement[..^1]);
        }
        else if (!statement.StartsWith(".reg", StringComparison.Ordinal))
        {
            instructions.Add(Parse(statement[..^1]));
        }
    }

    /// <summary>Each declaration gets room of its own, and hides any earlier one of that name.</summary>
    private Range Declare(string declaration)
    {
        var parts = Variable().Match(declaration).Groups;
        int bytes = Number(parts["bits"]) / 8 * (parts["length"].Success ? Number(parts["length"]) : 1);
        int start = ownBytes;
        ownBytes += (bytes + 7) / 8 * 8;
        return variables[parts["name"].Value] = start..(start + bytes);

        static int Number(Group digits) => int.Parse(digits.Value, CultureInfo.InvariantCulture);
    }

    private Action<PtxFrame> Parse(string instruction) =>
        instruction.Split([' ', '\t'], 2, StringSplitOptions.TrimEntries) switch
        {
            [['@', '!', .. var predicate], var rest] => When(Operand(predicate), 0, Parse(rest)),
            [['@', .. var predicate], var rest] => When(Operand(predicate), 1, Parse(rest)),
            ["ret"] => frame => frame.Next = int.MaxValue,
            ["bra" or "bra.uni", var label] => frame => frame.Next = labels[label],
            ["call.uni", var rest] => ParseCall(Call().Match(rest).Groups),
            [var opcode, var operands] => new PtxInstruction(this, opcode.Split('.'), Split(operands)).Compile(),
            _ => throw new NotSupportedException(instruction),
        };

    private static Action<PtxFrame> When(Func<PtxFrame, ulong> predicate, ulong wanted, Action<PtxFrame> action) =>
        frame =>
        {
            if (predicate(frame) == wanted)
            {
                action(frame);
            }
        };

    private Action<PtxFrame> ParseCall(GroupCollection call)
    {
        var arguments = Array.ConvertAll(Split(call["arguments"].Value), name => variables[name]);
        var (name, target) = (call["name"].Value, variables.GetValueOrDefault(call["result"].Value));
        PtxFunction? callee = null;
        return caller =>
        {
            var frame = (callee ??= module[name]).NewFrame(caller.Global, caller.Thread);
            for (int i = 0; i < arguments.Length; i++)
            {
                caller.Own.AsSpan(arguments[i]).CopyTo(frame.Own.AsSpan(callee.Parameters[i]));
            }

            callee.Run(frame);
            frame.Own.AsSpan(callee.result).CopyTo(caller.Own.AsSpan(target));
        };
    }

    [GeneratedRegex(
        @"\.(func|entry) (\((?<result>[^)]*)\) )?(?<name>\w+)\((?<parameters>[^)]*)\)\s*\{(?<body>.*?)\n\}",
        RegexOptions.Singleline)]
    private static partial Regex Definition();

    [GeneratedRegex(@"\w+:|[.@\w][^;]*;")]
    private static partial Regex Statement();

    [GeneratedRegex(@"\.[bf](?<bits>\d+) (?<name>\w+)(\[(?<length>\d+)\])?$")]
    private static partial Regex Variable();

    [GeneratedRegex(@"(\((?<result>\w+)\), )?(?<name>\w+), \((?<arguments>[^)]*)\)")]
    private static partial Regex Call();
}
