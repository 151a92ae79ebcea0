using Winter.Diagnostics;
using Winter.Semantics;
using Winter.Syntax;
using Winter.Text;

namespace Winter.Binding;

/// <summary>Binds <c>match</c> and its patterns.</summary>
internal sealed class MatchBinder(Scope outer)
{
    private Scope scope = outer;
    private bool hasFailed;

    /// <summary>Whether the pattern names or tests a value of a type that has none, so that it can never fit.</summary>
    private bool needsHole;

    public static Operand Bind(MatchExpression syntax, Scope scope)
    {
        var subject = ExpressionBinder.Bind(syntax.Subject, scope).Natural();
        var patterns = new BoundPattern[syntax.Arms.Length];
        var values = new Operand[syntax.Arms.Length];
        bool hasFailed = subject.Type.IsError;
        foreach (var (index, arm) in syntax.Arms.Index())
        {
            var binder = new MatchBinder(scope.Enter());
            patterns[index] = binder.Bind(arm.Pattern, subject.Type);
            values[index] = binder.needsHole
                ? scope.Typed(new BoundUnreachable(StructType.Hole, arm.Body.Span))
                : ExpressionBinder.Bind(arm.Body, binder.scope.Assuming(Selects(subject, patterns, index), true));
            hasFailed |= binder.hasFailed;
        }

        if (hasFailed && scope.Context.Findings.WaitsOn is not null)
        {
            return ChoiceOperand.Guess(scope, syntax.Span, values);
        }

        bool omitsWide = false;
        var reached = hasFailed ? null : MatchCoverage.Check(syntax, subject.Type, patterns, scope, out omitsWide);
        return reached is null ? scope.Error(syntax.Span) : ChoiceOperand.Create(scope, syntax.Span, values, Assemble);

        BoundExpression Assemble(BoundExpression[] built) =>
            new BoundMatch(subject, [.. reached.Select(arm => new BoundArm(patterns[arm], built[arm]))], syntax.Span)
            {
                OmitsWideMembers = omitsWide,
            };
    }

    /// <summary>
    /// A condition that must hold for an arm to be taken, so that a constant fault is spared in an arm that is ruled
    /// out. It looks at the arm's own pattern and at the first, which is where <c>0 => ...</c> stands.
    /// </summary>
    private static BoundExpression Selects(BoundExpression subject, BoundPattern[] patterns, int index)
    {
        var (yes, no) = (BoundLiteral.Of(true), BoundLiteral.Of(false));
        BoundArm[] earlier = index == 0 ? [] : [new(patterns[0], no)];
        BoundArm[] arms = [.. earlier, new(patterns[index], yes), new(new BoundAnyPattern(null), no)];
        return subject.Type is PrimitiveType or EnumType ? new BoundMatch(subject, arms, subject.Span) : yes;
    }

    private BoundPattern Bind(PatternSyntax pattern, TypeSymbol type)
    {
        hasFailed |= type.IsPartial();
        if (DeepRecursion.IsStackLow)
        {
            return DeepRecursion.OnFreshStack(pattern, inner => Bind(inner, type));
        }

        scope.Session.Log?.Note(pattern.Span, scope, type);
        hasFailed |= type.IsError;
        switch (pattern)
        {
            case not WildcardPattern when type.IsHole():
                needsHole = true;
                return new BoundAnyPattern(null);
            case LiteralPattern syntax:
                return Literal(ExpressionBinder.Bind(syntax.Literal, scope), type);
            case NamePattern syntax:
                return BindName(syntax, type);
            case ConstructorPattern syntax:
                return BindConstructor(syntax.Name, syntax.Fields, type, syntax.Span);
            case TuplePattern syntax when type is TupleType tuple && tuple.Elements.Count == syntax.Elements.Length:
                return new BoundMembersPattern(0, [.. syntax.Elements.Zip(tuple.Elements, Bind)]);
            case TuplePattern syntax:
                return Fail(
                    type,
                    syntax.Elements,
                    () => scope.Report.CannotDestructure(syntax.Span, type, syntax.Elements.Length));
            default:
                return new BoundAnyPattern(null);
        }
    }

    private BoundPattern Literal(Operand literal, TypeSymbol type)
    {
        var value = literal.To(type);
        value = value is BoundConstant { Constant.Value: BoundString text } ? text : value;
        return value is BoundLiteral or BoundString
            ? new BoundLiteralPattern(value)
            : Fail(value.Type, [], () => scope.Report.NotAPattern(value.Span));
    }

    /// <summary>
    /// A name is a new variable, unless it is a case or a member, or is capitalised as constants are.
    /// </summary>
    private BoundPattern BindName(NamePattern syntax, TypeSymbol type)
    {
        var name = syntax.Name;
        bool isProper = name.IsQualified || NameText.IsCapitalised(name.Last.Text);
        bool isConstant = (isProper || NameText.IsCaseless(name.Last.Text))
            && scope.Place.Constant(name.Text()) is not null;
        if (type is EnumType members && !name.IsQualified
            && (members.Members.Any(member => member.Name == name.Last.Text) || (isProper && !isConstant)))
        {
            return Literal(scope.Typed(NameBinder.BindMember(members, name.Last, scope, name.Span)), type);
        }

        if (type is DataType && (isProper || CaseIndex(type, name) >= 0))
        {
            return BindConstructor(name, [], type, syntax.Span);
        }

        if (isConstant || name.IsQualified)
        {
            return Literal(NameBinder.Bind(new NameExpression(name), scope), type);
        }

        var local = new LocalSymbol(name.Last.Text, type, name.Span);
        scope = scope.Declare(local);
        return new BoundAnyPattern(local);
    }

    private BoundPattern BindConstructor(
        QualifiedName name, IReadOnlyList<PatternSyntax> fields, TypeSymbol type, TextSpan span)
    {
        int index = type is StructType ? 0 : CaseIndex(type, name);
        var named = type is StructType
            ? scope.Place.Type(name.Text()) is { } declaration ? scope.Session.Types.Declared(declaration) : null
            : NameBinder.Qualifier(name, scope) ?? type;
        if (index < 0 || named is null || !named.IsShapedLike(type))
        {
            return Fail(type, fields, () => ReportNoCase(name, type));
        }

        var members = type.FieldsOf(index);
        return members.Count == fields.Count
            ? new BoundMembersPattern(index, [.. fields.Zip(members, (pattern, field) => Bind(pattern, field.Type))])
            : Fail(type, fields, () => scope.Report.WrongFieldCount(span, name.Last.Text, members.Count, fields.Count));
    }

    private static int CaseIndex(TypeSymbol type, QualifiedName name) =>
        (type as DataType)?.CaseIndex(name.Last.Text) ?? -1;

    private void ReportNoCase(QualifiedName name, TypeSymbol type)
    {
        var cases = (type as DataType)?.Cases.Select(dataCase => dataCase.Name) ?? [];
        var hint = new Hint(scope.Session.Suggest(name.Text(), cases));
        scope.Report.NoSuchMember(name.Span, type, "case", name.Text(), hint);
    }

    /// <summary>
    /// Reports a bad pattern, and still declares the names inside it so that the arm draws no more errors.
    /// </summary>
    private BoundAnyPattern Fail(TypeSymbol type, IEnumerable<PatternSyntax> inside, Action report)
    {
        if (!type.IsError && !type.IsPartial())
        {
            report();
        }

        hasFailed = true;
        foreach (var pattern in inside)
        {
            Bind(pattern, PrimitiveType.Error);
        }

        return new BoundAnyPattern(null);
    }
}
