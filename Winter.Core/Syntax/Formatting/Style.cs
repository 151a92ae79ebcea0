using System.Collections.Immutable;

namespace Winter.Syntax;

/// <summary>
/// Says, for each construct, where a line may start, how far it is indented, and which breaks go together. The
/// author's line breaks stay at those places, and are closed up at any other.
/// </summary>
internal sealed class Style(Layout layout)
{
    /// <summary>An outer construct is broken before an inner one, and has this many ranks for its own gaps.</summary>
    private const int RanksPerLevel = 4;

    /// <summary>Added for a gap that is to yield to those of the construct's children.</summary>
    private const int Reluctantly = 2 * RanksPerLevel;

    private readonly Token[] tokens = layout.Tokens;
    private readonly Gap[] gaps = layout.Gaps;

    /// <summary>The first token of each <c>else if</c> or <c>?:</c> that its chain has laid out.</summary>
    private readonly HashSet<int> links = [];

    /// <summary>From the first token of a condition to the gap of the block that it must stand clear of.</summary>
    private readonly Dictionary<int, Gap> conditions = [];

    private int rank;

    public void Apply(FileSyntax file)
    {
        Definitions(file.Definitions, 0, anchor: -1);
        Starts(tokens.Length - 1, anchor: -1, levels: 0).KeepsBlankLine = true;
        int quotedEnd = 0;
        foreach (var (node, depth) in file.Definitions.SelectMany(definition => definition.DescendantsWithDepth()))
        {
            // What stands inside an interpolated string stays as it is written.
            quotedEnd = node is InterpolatedString ? Math.Max(quotedEnd, node.Span.End) : quotedEnd;
            if (node.Span.End <= quotedEnd)
            {
                continue;
            }

            rank = depth * RanksPerLevel;
            var (first, last) = (layout.First(node), layout.Last(node));
            switch (node)
            {
                case DefinitionSyntax definition:
                    Definition(definition, first, last);
                    break;
                case ExpressionSyntax expression:
                    Expression(expression, first, last);
                    break;
                default:
                    Part(node, first, last);
                    break;
            }
        }
    }

    private void Definitions(ImmutableArray<DefinitionSyntax> definitions, int first, int anchor)
    {
        int? previous = null;
        foreach (var (index, definition) in definitions.Index())
        {
            var before = index > 0 ? definitions[index - 1] : null;
            bool standTogether = gaps[first].WasBroken && (before, definition)
                is (FunctionDefinition one, FunctionDefinition overload) && one.Name.Text == overload.Name.Text;
            int last = layout.Last(definition);
            var gap = Starts(first, anchor, levels: anchor < 0 ? 0 : 1);
            gap.KeepsBlankLine = previous is not null || anchor < 0;
            gap.Neighbours = previous is { } start && !standTogether ? (start, last) : null;
            gap.EndsImports = before is ImportDefinition && definition is not ImportDefinition;
            (previous, first) = (first, last + 1);
        }
    }

    private void Definition(DefinitionSyntax node, int first, int last)
    {
        int name = tokens[first].Kind == TokenKind.Extern ? first + 2 : first + 1;
        if (node is not ConstantDefinition && name < last && tokens[name + 1].Kind == TokenKind.Less)
        {
            Angles(name + 1, layout.Find(name, TokenKind.Greater));
        }

        switch (node)
        {
            case FunctionDefinition function:
                int open = layout.Find(name, TokenKind.OpenParen);
                if (function.Body is { } body)
                {
                    Body(body, first);
                    layout.BreakIfSplit(first, layout.First(body) - 1, layout.First(body));
                }

                rank += Reluctantly;
                Join(open);
                Block(open, function.Parameters);
                break;
            case ConstantDefinition constant:
                Value(constant.Value, first);
                break;
            case StructDefinition type:
                Block(layout.Find(name, TokenKind.OpenBrace), type.Fields);
                break;
            case EnumDefinition type:
                Block(layout.Find(name, TokenKind.OpenBrace), type.Members);
                break;
            case DataDefinition type:
                Alternatives(first, type.Cases);
                break;
            case ClassDefinition type:
                Alternatives(first, type.Members);
                break;
            case AliasDefinition:
                MayBreak(layout.Find(name, TokenKind.Assign) + 1, first, rank);
                break;
            case NamespaceDefinition { Definitions.IsEmpty: false } space:
                Definitions(space.Definitions, name + 2, first);
                Starts(last, first, levels: 0).EndsBlock = true;
                break;
        }
    }

    private void Expression(ExpressionSyntax node, int first, int last)
    {
        switch (node)
        {
            case IntegerLiteral or FloatLiteral when first < last:
                Join(last);
                break;
            case UnaryExpression when tokens[first].Kind is TokenKind.Minus or TokenKind.Plus:
                // `- 2.0.abs` is not `-2.0.abs`, and `--x` would look like C's.
                gaps[first + 1].IsSpaced =
                    tokens[first + 1].Kind is TokenKind.Number or TokenKind.Minus or TokenKind.Plus;
                break;
            case BinaryExpression binary:
                var (symbol, right) = (layout.Last(binary.Left) + 1, layout.First(binary.Right));
                gaps[right - 1].IsSpaced = right - 1 == symbol;
                Leads(symbol, right, first, rank).Fills = true;
                gaps[symbol].DeepenedBy = conditions.GetValueOrDefault(first);
                break;
            case ParenthesizedExpression group:
                rank = Gap.Never;
                Hanging(first, [group.Inner]);
                break;
            case CollectionExpression tuple when tokens[first].Kind == TokenKind.OpenParen:
                Hanging(first, tuple.Elements);
                break;
            case CollectionExpression or RepeatExpression:
                Block(first, node.Children());
                Join(last);
                break;
            case CallExpression call:
                rank += call.Arguments is [.., LambdaExpression or MatchExpression] ? RanksPerLevel + 2 : 0;
                Hanging(Join(layout.Last(call.Callee) + 1), call.Arguments);
                break;
            case IndexExpression index:
                rank = Gap.Never;
                Hanging(Join(layout.Last(index.Target) + 1), [index.Index]);
                break;
            case MemberExpression member:
                // The call around this is one level up, and a chain of calls is broken before their arguments are.
                bool isChain = member.Target is CallExpression { Callee: MemberExpression };
                int place = isChain ? rank - RanksPerLevel - 1 : Gap.Never;
                Leads(layout.Last(member.Target) + 1, layout.Last(member.Target) + 2, first, place).Fills = true;
                break;
            case WithExpression with:
                Block(layout.Last(with.Target) + 2, with.Updates);
                break;
            case LambdaExpression lambda:
                Body(lambda.Body, first);
                rank += Reluctantly;
                Hanging(first + 1, lambda.Parameters);
                break;
            case LetExpression let:
                Let(let, first);
                break;
            case LoopExpression loop:
                Loop(loop, first);
                break;
            case IfExpression call when IsCallForm(call):
                Hanging(Join(first + 1), call.Children());
                break;
            case IfExpression or MatchExpression { IsIfLet: true }:
                Choice(node, first, last);
                break;
            case MatchExpression match:
                int open = layout.Last(match.Subject) + 1;
                layout.BreakIfSplit(open, last, [open + 1, .. Block(open, match.Arms), last]);
                break;
        }
    }

    private void Part(SyntaxNode node, int first, int last)
    {
        switch (node)
        {
            case NamedTypeSyntax { Arguments.IsEmpty: false } or SizedTypeSyntax:
                Angles(layout.Find(first, TokenKind.Less), last);
                break;
            case TypeOfSyntax or BaseOfSyntax:
                Join(first + 1);
                break;
            case CaseSyntax or ConstructorPattern when first < last:
                Hanging(Join(layout.Find(first, TokenKind.OpenParen)), node.Children());
                break;
            case TuplePattern:
                Hanging(first, node.Children());
                Join(last);
                break;
            case BindingSyntax { OnlyUses: false } binding:
                Value(binding.Value, first);
                rank += Reluctantly;
                Commas(binding.Variables, first);
                break;
            case LoopVariable or FieldUpdate:
                Value((ExpressionSyntax)node.Children()[^1], first);
                break;
            case MatchArm arm when tokens[layout.First(arm.Body) - 1].Kind == TokenKind.FatArrow:
                Body(arm.Body, first);
                break;
        }
    }

    /// <summary>Several bindings each get a line, under the first or under a lone <c>let</c>.</summary>
    private void Let(LetExpression node, int keyword)
    {
        int body = layout.First(node.Body);
        int @in = body - 1;
        MayBreak(@in, keyword, Gap.Never, levels: 0).EndsBlock = true;
        Body(node.Body, keyword);
        (gaps[body].Levels, gaps[body].DeepenedBy) = (0, gaps[@in]);
        layout.BreakIfSplit(keyword, @in - 1, @in);
        if (node.Bindings is [var first, ..])
        {
            MayBreak(keyword + 1, keyword, Gap.Never);
            layout.BreakIfAny([keyword + 1], body);
            layout.BreakIfSplit(keyword + 1, layout.Last(first), keyword + 1);
            foreach (var binding in node.Bindings[..^1])
            {
                Starts(layout.Last(binding) + 1, keyword, levels: 1).KeepsBlankLine = true;
            }

            // Bindings that the author ran together get the form with the most room.
            gaps[keyword + 1].IsBroken |= node.Bindings.Length > 1 && !gaps[layout.Last(first) + 1].WasBroken;
        }
    }

    private void Loop(LoopExpression node, int keyword)
    {
        int clause = layout.Last(node.State[^1]) + 1;
        int body = layout.First(node.Body);
        Body(node.Body, clause);
        MayBreak(clause, keyword, rank + 1);
        if (node is ForLoop { Condition: { } condition })
        {
            MayBreak(layout.First(condition) - 1, keyword, rank + 1);
        }
        else if (node is WhileLoop)
        {
            conditions[clause + 1] = gaps[body];
        }

        MayBreak(keyword + 1, keyword, Gap.Never);
        rank += 2;
        Commas(node.State, keyword);
        layout.BreakIfSplit(keyword, clause - 1, clause);
        layout.BreakIfSplit(clause, body - 1, body);
    }

    /// <summary>Lays out a whole chain of <c>else if</c>, or of <c>?:</c>.</summary>
    private void Choice(ExpressionSyntax node, int first, int last)
    {
        if (links.Contains(first))
        {
            return;
        }

        bool isTernary = IsTernary(node);
        List<int> elses = [];
        List<int> branches = [];
        for (; IsChoice(node) && IsTernary(node) == isTernary; node = Branches(node).Else)
        {
            var (condition, then, _) = Branches(node);
            var (branch, @else) = (layout.First(then), layout.Last(then) + 1);
            links.Add(layout.First(node));
            elses.Add(@else);
            if (isTernary)
            {
                bool isChain = elses.Count > 1 || IsTernary(Branches(node).Else);
                Leads(branch - 1, branch, first, isChain ? rank + 2 : rank);
                Leads(@else, @else + 1, first, rank + 1);
                branches.Add(branch - 1);
            }
            else
            {
                MayBreak(@else, first, rank + 1, levels: 0);
                Body(then, first);
                gaps[branch].Rank = elses.Count > 1 || IsChoice(Branches(node).Else) ? rank + 2 : rank;
                conditions[layout.First(condition)] = gaps[branch];
                layout.BreakIfSplit(layout.First(node), branch - 1, branch);
                branches.Add(branch);
            }
        }

        if (isTernary)
        {
            layout.BreakIfAny([.. branches, .. elses], [.. elses]);
        }
        else
        {
            Body(node, first);
            gaps[layout.First(node)].Rank = rank + 2;
            layout.BreakIfSplit(first, last, [.. elses]);
            layout.BreakIfAny(branches, [.. branches, layout.First(node)]);
        }
    }

    private static (ExpressionSyntax Condition, ExpressionSyntax Then, ExpressionSyntax Else) Branches(
        ExpressionSyntax node) => node is MatchExpression match
        ? (match.Subject, match.Arms[0].Body, match.Arms[1].Body)
        : (((IfExpression)node).Condition, ((IfExpression)node).Then, ((IfExpression)node).Else);

    private bool IsChoice(SyntaxNode node) =>
        node is MatchExpression { IsIfLet: true } || (node is IfExpression choice && !IsCallForm(choice));

    private bool IsCallForm(IfExpression node) => tokens[layout.Last(node.Condition) + 1].Kind == TokenKind.Comma;

    private static bool IsTernary(SyntaxNode node) =>
        node is IfExpression choice && choice.Condition.Span.Start == choice.Span.Start;

    /// <summary>Whether its lines stand under its first word, so that it needs to start a line itself.</summary>
    private bool IsUpright(SyntaxNode node) => node is LetExpression || (IsChoice(node) && !IsTernary(node));

    /// <summary>What follows a colon, an arrow or a keyword. Only brackets may start on its line and run on.</summary>
    private void Body(ExpressionSyntax node, int anchor)
    {
        int first = layout.First(node);
        MayBreak(first, anchor, rank);
        if (IsChoice(node) || node is LetExpression or LoopExpression or BinaryExpression)
        {
            layout.BreakIfSplit(first, layout.Last(node), first);
        }
    }

    /// <summary>What follows an equals sign.</summary>
    private void Value(ExpressionSyntax node, int anchor)
    {
        int first = layout.First(node);
        MayBreak(first, anchor, IsUpright(node) ? rank : rank + Reluctantly);
        if (IsUpright(node))
        {
            layout.BreakIfSplit(first, layout.Last(node), first);
        }
    }

    /// <summary>The cases of a data type, or the members of a class: all on one line, or one on each.</summary>
    private void Alternatives(int keyword, IReadOnlyList<SyntaxNode> items)
    {
        int first = layout.Find(keyword, TokenKind.Assign) + 1;
        int[] bars = [.. items.SkipLast(1).Select(item => layout.Last(item) + 1)];
        if (tokens[first].Kind == TokenKind.Bar)
        {
            bars = [first, .. bars];
        }
        else
        {
            MayBreak(first, keyword, Gap.Never);
        }

        Array.ForEach(bars, bar => Leads(bar, bar + 1, keyword, rank).KeepsBlankLine = true);
        layout.BreakIfAny(bars, bars);
    }

    /// <summary>A list that, once broken, has its brackets apart from its items. Gives the gaps between.</summary>
    private int[] Block(int open, IReadOnlyList<SyntaxNode> items)
    {
        int[] between = Hanging(open, items);
        int close = layout.Closer(open);
        layout.BreakIfAny([open + 1, .. between], items.Count == 0 ? [] : [open + 1, close]);
        return between;
    }

    /// <summary>A list whose brackets may stay on the lines of its items. Gives the gaps between those.</summary>
    private int[] Hanging(int open, IReadOnlyList<SyntaxNode> items)
    {
        int close = layout.Closer(open);
        (gaps[close].Anchor, gaps[close].Levels, gaps[close].EndsBlock) = (open, 0, true);
        if (items.Count == 0)
        {
            return [];
        }

        MayBreak(open + 1, open, rank);
        MayBreak(close, open, Gap.Never, levels: 0);
        layout.BreakIfAny([close], open + 1);
        rank += rank == Gap.Never ? 0 : 1;
        int[] between = Commas(items, open);
        int[] all = [open + 1, .. between];
        foreach (var item in items.Where(IsUpright))
        {
            layout.BreakIfSplit(layout.First(item), layout.Last(item), all);
        }

        return between;
    }

    private int[] Commas(IReadOnlyList<SyntaxNode> items, int anchor)
    {
        int[] between = [.. items.SkipLast(1).Select(item => layout.Find(layout.Last(item) + 1, TokenKind.Comma) + 1)];
        foreach (var gap in between.Select(index => MayBreak(index, anchor, rank)))
        {
            (gap.Fills, gap.KeepsBlankLine) = (true, true);
        }

        return between;
    }

    private void Angles(int open, int close)
    {
        Join(open);
        Join(open + 1);
        Join(close);
    }

    private int Join(int index)
    {
        gaps[index].IsSpaced = false;
        return index;
    }

    /// <summary>An operator starts its line, on whichever side of it the author broke.</summary>
    private Gap Leads(int symbol, int operand, int anchor, int place)
    {
        var (before, after) = (MayBreak(symbol, anchor, place), gaps[operand]);
        before.IsBroken |= after is { WasBroken: true, Comments: [] };
        after.Anchor = anchor;
        return before;
    }

    private Gap Starts(int index, int anchor, int levels)
    {
        gaps[index].IsBroken = true;
        return MayBreak(index, anchor, Gap.Never, levels);
    }

    private Gap MayBreak(int index, int anchor, int place, int levels = 1)
    {
        var gap = gaps[index];
        (gap.Anchor, gap.Levels, gap.Rank) = (anchor, levels, place);
        gap.IsBroken |= gap.WasBroken;
        return gap;
    }
}
