using Winter.Ir;
using Winter.Semantics;
using Winter.Text;

namespace Winter.Lowering;

/// <summary>Lowers <c>match</c> to a chain of branches, one for each arm.</summary>
internal sealed class MatchLowerer(BodyLowerer body, PartBuilder builder, Equality equality)
{
    public Value[] Lower(BoundMatch match) =>
        LowerArms(match, TypeLayout.Of(match.Subject.Type), body.Lower(match.Subject), 0);

    private static TypeLayout[] MemberLayouts(TypeLayout layout, BoundMembersPattern pattern) =>
        (layout is DataLayout data ? data.Cases[pattern.Case] : (RecordLayout)layout).Members;

    private Value[] LowerArms(BoundMatch match, TypeLayout layout, Value[] subject, int first)
    {
        var arm = match.Arms[first];
        builder.Span = match.Span;
        builder.Count();
        bool isLast = first == match.Arms.Count - 1;
        if (isLast && match.OmitsWideMembers)
        {
            builder.Check(Test(arm.Pattern, layout, subject), FaultKind.WideEnumMember);
        }

        return isLast || arm.Pattern is BoundAnyPattern
            ? LowerArm()
            : builder.If(
                Test(arm.Pattern, layout, subject), LowerArm, () => LowerArms(match, layout, subject, first + 1));

        Value[] LowerArm()
        {
            Bind(arm.Pattern, layout, subject);
            return body.Lower(arm.Value);
        }
    }

    private Value Test(BoundPattern pattern, TypeLayout layout, Value[] parts) => pattern switch
    {
        _ when DeepRecursion.IsStackLow => DeepRecursion.OnFreshStack(pattern, resumed => Test(resumed, layout, parts)),
        BoundLiteralPattern literal => equality.Compare(builder, layout, parts, body.Lower(literal.Value)),
        BoundMembersPattern members when layout is not DataLayout => TestMembers(members, layout, parts),
        BoundMembersPattern members when members.Members.All(member => member is BoundAnyPattern) =>
            builder.IsCase(parts, members.Case),
        BoundMembersPattern members =>
            builder.All([() => builder.IsCase(parts, members.Case), () => TestMembers(members, layout, parts)]),
        _ => Constant.True,
    };

    private Value TestMembers(BoundMembersPattern pattern, TypeLayout layout, Value[] parts)
    {
        var (layouts, members) = (MemberLayouts(layout, pattern), builder.Members(layout, parts, pattern.Case));
        return builder.All(
        [
            .. pattern.Members.Index()
                .Where(member => member.Item is not BoundAnyPattern)
                .Select<(int Index, BoundPattern Item), Func<Value>>(
                    member => () => Test(member.Item, layouts[member.Index], members[member.Index])),
        ]);
    }

    private void Bind(BoundPattern whole, TypeLayout wholeLayout, Value[] subject)
    {
        var pending =
            new Stack<(BoundPattern Pattern, TypeLayout Layout, Value[] Parts)>([(whole, wholeLayout, subject)]);
        while (pending.TryPop(out var top))
        {
            if (top.Pattern is BoundAnyPattern { Local: { } local })
            {
                body.Bind(local, top.Parts);
            }
            else if (top.Pattern is BoundMembersPattern pattern)
            {
                var members = builder.Members(top.Layout, top.Parts, pattern.Case);
                foreach (var member in pattern.Members.Zip(MemberLayouts(top.Layout, pattern), members))
                {
                    pending.Push(member);
                }
            }
        }
    }
}
