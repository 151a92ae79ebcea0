using Winter.Ir;

namespace Winter.Simd;

/// <summary>
/// A loop in which a kernel can leave off some elements, and the function that takes them up again: it runs the rest of
/// the loop, and all that follows it.
/// </summary>
internal sealed class Resumption
{
    /// <summary>An element with more values than this costs too much to move.</summary>
    private const int MaxSaved = 48;

    private readonly IrFunction source;
    private readonly Variable[] uniforms;

    /// <summary>From the function's body inwards, each region and the place in it that is or holds the loop.</summary>
    private readonly (Region Region, int Index)[] path;

    /// <summary>What comes before the loop and depends on the uniforms alone. It is done again, not saved.</summary>
    private readonly List<Instruction> repeated = [];
    private readonly Variable[] captured;

    private Resumption(Uniformity uniformity, int firstUniform, Instruction[] inwards)
    {
        source = uniformity.Function;
        uniforms = source.Body.Parameters[firstUniform..];
        path = [.. inwards.Zip(inwards.Select(owner => owner.Regions).Prepend([source.Body]), Locate)];

        HashSet<Variable> toSave = [.. source.Body.Parameters[..firstUniform]];
        foreach (var earlier in path.SelectMany(step => step.Region.Instructions[..step.Index]))
        {
            if (uniformity.ModeOf(earlier) != Mode.Uniform || earlier.FreeVariables().Any(toSave.Contains))
            {
                toSave.UnionWith(earlier.Results);
            }
            else if (earlier.Results.Length > 0)
            {
                repeated.Add(earlier);
            }
        }

        var loop = inwards[^1];
        var read = path.Prepend((Region: loop.Body, Index: -1)).SelectMany(step =>
            step.Region.Instructions[(step.Index + 1)..].SelectMany(later => later.Uses()).Concat(step.Region.Results));
        captured = [.. read.OfType<Variable>().Where(toSave.Remove)];
        Site = new ParkingSite(loop, [.. captured, .. loop.Body.Parameters]);
    }

    public ParkingSite Site { get; }

    /// <summary>Takes the largest of the outermost loops that lanes leave apart, if its lanes can be saved.</summary>
    public static Resumption? Find(Uniformity uniformity, int firstUniform)
    {
        var nesting = new Nesting(uniformity.Function);
        var loop = uniformity.Function.Body.Descendants()
            .Where(instruction => uniformity.Diverges(instruction) && nesting.LoopAround(instruction) is null)
            .MaxBy(instruction => instruction.Size);
        Instruction[] inwards = loop is null ? [] : [.. nesting.OutwardFrom(loop).Reverse()];
        if (loop is null || inwards.Any(step => uniformity.ModeOf(step) != Mode.Vector))
        {
            return null;
        }

        var found = new Resumption(uniformity, firstUniform, inwards);
        var saved = found.Site.Saved;
        return saved.Length <= MaxSaved && saved.All(value => value.Type is { Form: Form.Scalar, IsReference: false })
            ? found
            : null;
    }

    /// <summary>
    /// Builds the function from (x, y, saved values..., uniforms...) to the kernel's results, and gives the same site
    /// within it. It does not read x and y.
    /// </summary>
    public (IrFunction Function, ParkingSite Site) Build()
    {
        IrType[] parameters = [IrType.I32, IrType.I32, .. IrBuilder.TypesOf([.. Site.Saved, .. uniforms])];
        var builder = new IrBuilder();
        var function = builder.Define(
            new IrFunction(source.Name, source.Span, parameters, source.ResultTypes),
            arguments => new Copier(this, builder).Inline(arguments[2..]));
        var loop = function.Body.Instructions[repeated.Count];
        return (function, new(loop, [.. function.Body.Parameters.AsSpan(2, captured.Length), .. loop.Body.Parameters]));
    }

    private static (Region, int) Locate(Instruction instruction, Region[] candidates) => candidates
        .Select(region => (region, Index: Array.IndexOf(region.Instructions, instruction)))
        .First(place => place.Index >= 0);

    private sealed class Copier(Resumption plan, IrBuilder builder) : Rewriter(plan.source, builder)
    {
        public override Value[] Inline(Value[] arguments)
        {
            var (loop, saved) = (plan.Site.Loop, plan.Site.Saved.Length);
            Replace(plan.captured, arguments[..plan.captured.Length]);
            Replace(plan.uniforms, arguments[saved..]);
            plan.repeated.ForEach(Visit);

            var initial = arguments[plan.captured.Length..saved];
            var results = Builder.Loop(initial, IrBuilder.TypesOf(loop.Results), state => CopyRegion(loop.Body, state));
            foreach (var (region, index) in Enumerable.Reverse(plan.path))
            {
                Replace(region.Instructions[index].Results, results);
                Array.ForEach(region.Instructions[(index + 1)..], Visit);
                results = Map(region.Results);
            }

            return results;
        }
    }
}
