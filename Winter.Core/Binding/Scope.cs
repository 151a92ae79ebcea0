using Winter.Diagnostics;
using Winter.Semantics;
using Winter.Syntax;
using Winter.Text;

namespace Winter.Binding;

/// <summary>What is the same throughout one body or one declaration.</summary>
internal sealed class Context(Session session, Place place, TypeArguments typeArguments)
{
    public Session Session { get; } = session;

    public Place Place { get; } = place;

    public TypeArguments TypeArguments { get; } = typeArguments;

    /// <summary>The function whose body this is, if any.</summary>
    public Instance? Function { get; init; }

    /// <summary>Where diagnostics go. A trial swaps it for the time that it runs.</summary>
    public required Findings Findings { get; set; }

    /// <summary>Null unless the body is being read as <see cref="FloatCode"/>.</summary>
    public FloatChoice? Floats { get; init; }

    /// <summary>Null until the body has a <see cref="TypeVariable"/>.</summary>
    public Demands? Demands { get; set; }

    /// <summary>Whether the code is being bound to see what it makes of a type for such a variable.</summary>
    public bool IsInAttempt { get; set; }

    /// <summary>What is known of each <see cref="TypeVariable"/>, if the body has any.</summary>
    public Dictionary<TextSpan, Site>? Sites { get; set; }

    /// <summary>A context in which to bind the same body again.</summary>
    public Context With(FloatChoice floats) =>
        new(Session, Place, TypeArguments) { Function = Function, Findings = new(), Floats = floats };
}

/// <summary>A condition, and the value that it has wherever some code runs.</summary>
internal sealed class Guard(BoundExpression condition, bool holds, Guard? outer)
{
    public BoundExpression Condition { get; } = condition;

    public bool Holds { get; } = holds;

    public Guard? Outer { get; } = outer;
}

/// <summary>A local, how many its block had before it, and the one of those that it hides.</summary>
internal sealed record BlockEntry(LocalSymbol Local, int Position, BlockEntry? Hidden);

/// <summary>The locals of one parameter list, <c>let</c>, pattern or loop.</summary>
internal sealed class Block(Scope outer)
{
    public Scope Outer { get; } = outer;

    /// <summary>The latest local of each name.</summary>
    public Dictionary<string, BlockEntry> Locals { get; } = [];

    public int Count { get; private set; }

    /// <summary>For a lambda's parameters, the outer locals that have been read through this block.</summary>
    public OrderedDictionary<LocalSymbol, bool>? Captures { get; init; }

    public void Add(LocalSymbol local) =>
        Locals[local.Name] = new(local, Count++, Locals.GetValueOrDefault(local.Name));

    /// <summary>The latest of the first <paramref name="count"/> locals that has a name.</summary>
    public BlockEntry? Find(string name, int count)
    {
        var entry = Locals.GetValueOrDefault(name);
        while (entry?.Position >= count)
        {
            entry = entry.Hidden;
        }

        return entry;
    }

    public bool Has(LocalSymbol local)
    {
        var entry = Locals.GetValueOrDefault(local.Name);
        while (entry is not null && entry.Local != local)
        {
            entry = entry.Hidden;
        }

        return entry is not null;
    }
}

/// <summary>
/// A point in the code. It never changes, since an operand that waits for its type is finished later from the same
/// point. A block does grow, so a scope remembers how much of it came before.
/// </summary>
internal sealed record Scope(Context Context)
{
    public Block? Block { get; private init; }

    /// <summary>The binding of this block whose value is being bound, and so cannot be read yet.</summary>
    public BindingSyntax? Defining { get; init; }

    public Guard? Guard { get; private init; }

    /// <summary>In a signature, the parameters so far. Only <c>typeof</c> sees them.</summary>
    public IReadOnlyList<LocalSymbol> Signature { get; init; } = [];

    public Session Session => Context.Session;

    public Place Place => Context.Place;

    public DiagnosticBag Report => Context.Findings.Diagnostics;

    public PrimitiveType Real => Session.Options.RealIsDouble ? PrimitiveType.Double : PrimitiveType.Float;

    /// <summary>The type of an unsuffixed floating-point literal when nothing else decides.</summary>
    public PrimitiveType DefaultFloat => Context.Floats is { IsEverything: true }
        ? PrimitiveType.Float
        : Place.Literals ?? (Session.Options.FloatLiteralsAreDouble ? PrimitiveType.Double : PrimitiveType.Float);

    public IEnumerable<string> LocalNames
    {
        get
        {
            for (var scope = this; scope.Block is { } block; scope = block.Outer)
            {
                foreach (string name in block.Locals.Keys.TakeWhile(key => block.Find(key, scope.Visible) is not null))
                {
                    yield return name;
                }
            }
        }
    }

    private int Visible { get; init; }

    /// <summary>Whether something that would be a double is a float in this reading of the body.</summary>
    public bool IsFloat(TextSpan span, DoubleSource kind) => Context.Floats?.Has(span, kind) == true;

    public Scope Enter(bool isLambda = false) =>
        this with { Block = new Block(this) { Captures = isLambda ? [] : null }, Visible = 0, Defining = null };

    public Scope Assuming(BoundExpression condition, bool holds) => this with { Guard = new(condition, holds, Guard) };

    /// <summary>
    /// The scope after a local has been added to the innermost block. Any number may be named <c>_</c>.
    /// </summary>
    public Scope Declare(LocalSymbol local)
    {
        if (!Block!.Locals.TryGetValue(local.Name, out var earlier))
        {
            return Redeclare(local);
        }

        if (local.Name != "_")
        {
            Report.AlreadyDefined(local.Span, $"`{local.Name}`", earlier.Local.Span);
        }

        return this with { Visible = Block.Count };
    }

    /// <summary>The scope after a local has been added that hides any other of its name.</summary>
    public Scope Redeclare(LocalSymbol local)
    {
        Block!.Add(local);
        Session.Log?.Note(local, this);
        return this with { Visible = Block.Count };
    }

    public Scope Declare(IEnumerable<LocalSymbol> locals) =>
        locals.Aggregate(this, (scope, local) => scope.Declare(local));

    /// <summary>The innermost local of a name, and whether a binding of that name is being defined.</summary>
    public LocalSymbol? Find(string name, out bool isOwnName, bool functionsOnly = false)
    {
        isOwnName = false;
        for (var scope = this; scope.Block is { } block; scope = block.Outer)
        {
            if (block.Find(name, scope.Visible) is { } latest)
            {
                for (var entry = latest; entry is not null; entry = entry.Hidden)
                {
                    if (!functionsOnly || entry.Local.Type.IsCallable() || entry.Local.Type.IsError)
                    {
                        return entry.Local;
                    }
                }
            }
            else if (scope.Defining is { } binding)
            {
                foreach (var variable in binding.Variables)
                {
                    isOwnName |= variable.Name.Text == name;
                }
            }
        }

        return null;
    }

    /// <summary>Each local that one of some names can mean, as a value or as a function.</summary>
    public LocalSymbol[] Meanings(IEnumerable<string> names) =>
    [
        .. names.SelectMany(name => new[] { Find(name, out _, functionsOnly: true), Find(name, out _) })
            .OfType<LocalSymbol>()
            .Distinct(),
    ];

    /// <summary>Reads a local where the program names it.</summary>
    public BoundExpression Read(LocalSymbol local, TextSpan span)
    {
        if (local.Supplier is { Rival: { } rival } supplier)
        {
            Report.AmbiguousField(span, local.Name, (rival.Name, rival.Span), (supplier.Name, supplier.Span));
            return new BoundError(span);
        }

        return Capture(local, span);
    }

    /// <summary>The value of a local that is in scope. Each lambda between here and its block captures it.</summary>
    public BoundLocal Capture(LocalSymbol local, TextSpan span)
    {
        for (var block = Block!; !block.Has(local); block = block.Outer.Block!)
        {
            block.Captures?.TryAdd(local, true);
        }

        return new BoundLocal(local, span);
    }

    /// <summary>Binds something without reporting anything. <see cref="Keep"/> makes it count.</summary>
    public (T Result, Findings Findings) Try<T>(Func<T> bind)
    {
        var outer = Context.Findings;
        var trial = Context.Findings = new Findings();
        var result = bind();
        Context.Findings = outer;
        return (result, trial);
    }

    public T Keep<T>((T Result, Findings Findings) trial)
    {
        Context.Findings.Absorb(trial.Findings);
        return trial.Result;
    }

    public Operand Typed(BoundExpression expression) =>
        expression.Type is StandInType standIn ? standIn.Start : new TypedOperand(this, expression);

    public Operand Error(TextSpan span) => Typed(new BoundError(span));
}
