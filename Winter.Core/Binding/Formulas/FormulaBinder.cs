using Winter.Semantics;
using Winter.Syntax;

namespace Winter.Binding;

/// <summary>Binds one expression of a user's as the body of a function, whose parameters the host names.</summary>
internal sealed class FormulaBinder
{
    private readonly Compilation program;
    private readonly FormulaInputs inputs;
    private readonly Module module = new();

    public FormulaBinder(Compilation program, FormulaInputs inputs)
    {
        (this.program, this.inputs) = (program, inputs);
        module.Visible =
        [
            module,
            ModuleBuilder.ForHost(inputs.Declarations),
            .. program.Module.Visible.SkipLast(1),
            .. EverydayModule.All(program.Options),
            CoreLibrary.Shared,
        ];
        foreach (var type in inputs.Objects)
        {
            module.Add(
                new TypeDeclaration(new(module), type.Name, default, null) { Progress = Progress.Done, Type = type });
        }
    }

    /// <summary>
    /// Finishes the reading of a local. One that stands for a member of the host's object holds that object, and its
    /// getter runs only where it is read. So <c>hasNote &amp;&amp; note == ""</c> never asks for a missing note.
    /// </summary>
    public static BoundExpression Read(BoundExpression local) =>
        local.Type is StructType { Origin: FunctionSymbol getter }
            ? new BoundCall(getter, [new BoundMember(getter.Parameters[0].Type, local, 0, local.Span)], local.Span)
            : local;

    public BindResult<FunctionSymbol> Bind(ExpressionSyntax syntax, TypeSymbol? result, BindingLog? log = null)
    {
        var session = new Session(module, program.Options) { Log = log };
        var scope = session.ScopeAt(new Place(module));
        var (body, reading) = FloatCode.Bind(
            new Context(session, scope.Place, TypeArguments.None) { Findings = new() },
            result is not null,
            inner => BindBody(syntax, result, inner.Enter().Declare(inputs.Parameters)));
        scope.Keep((body, reading.Context.Findings));
        session.Warn(body, scope);
        Diagnostic[] found = [.. session.Finish().OrderBy(each => (each.Location.Line, each.Location.Column))];
        log?.BindWaitingLambdas();
        return found.Any(each => each.Severity == DiagnosticSeverity.Error)
            ? new(null, found)
            : new(new("formula", inputs.Parameters, syntax.Span) { ReturnType = body.Type, Body = body }, found);
    }

    /// <summary>
    /// The names that only a variable can stand for. That of a function counts too, since a column may well be called
    /// <c>count</c>, unless it stands where a call takes a function.
    /// </summary>
    public IEnumerable<string> VariablesOf(ExpressionSyntax syntax)
    {
        var scope = new Session(module, program.Options).ScopeAt(new Place(module));
        var functions = syntax.Descendants().OfType<CallExpression>().Select(FunctionGiven)
            .ToHashSet(ReferenceEqualityComparer.Instance);
        return FreeNames.In(syntax).Where(name => !functions.Contains(name))
            .Select(name => name.Name.Text())
            .Distinct()
            .Where(name => scope.Place.Constant(name) is null
                && !Overloads(name).Any(overload => overload is ConstructorOverload { IsBareCase: true }));

        ExpressionSyntax? FunctionGiven(CallExpression call) =>
            ((call.Callee as NameExpression)?.Name ?? (call.Callee as MemberExpression)?.Member) is { } callee
            && call.Arguments.Length + (call.Callee is MemberExpression ? 1 : 0) > 1
            && !call.Arguments.Any(argument => argument is LambdaExpression)
            && TakesFunction(callee.Text())
                ? call.Arguments.FirstOrDefault(
                    given => given is NameExpression name && Overloads(name.Name.Text()).Any())
                : null;

        bool TakesFunction(string name) => name is "fold" or "iterate"
            || Overloads(name).Any(overload => overload is FunctionDeclaration { MayTakeFunction: true });

        IEnumerable<Overload> Overloads(string name) =>
            CandidateList.Everything(new CallSite(scope, name, default, default, [])).Overloads;
    }

    private BoundExpression BindBody(ExpressionSyntax syntax, TypeSymbol? result, Scope scope)
    {
        List<LetBinding> members = [.. Members()];
        scope = scope.Enter().Declare(members.Select(member => member.Local));
        var body = FormulaArithmetic.Result(ExpressionBinder.Bind(syntax, scope), result);
        var mentioned = SyntaxFacts.MentionedNames(syntax).ToHashSet();
        return Trees.Let(members.FindAll(member => mentioned.Contains(member.Local.Name)), body);
    }

    private IEnumerable<LetBinding> Members()
    {
        if (inputs is not { Getters: { } getters, Parameters: [var parameter] })
        {
            return [];
        }

        var owner = new BoundLocal(parameter);
        return inputs.Objects.Contains(parameter.Type)
            ? getters.Select(getter => Named(getter.Name, new BoundConstruct(Deferred(getter), [owner], default)))
            : (parameter.Type.NamedFields() ?? [])
                .Select((field, i) => Named(field.Name, new BoundMember(field.Type, owner, i, default)));

        static LetBinding Named(string name, BoundExpression value) => new(new LocalSymbol(name, value.Type), value);

        StructType Deferred(FunctionSymbol getter) =>
            new(getter.ReturnType.ToString()!, getter, []) { Fields = [new("$owner", parameter.Type)] };
    }
}
