using System.Collections.ObjectModel;
using Winter.Diagnostics;
using Winter.Semantics;
using Winter.Syntax;
using Winter.Text;

namespace Winter.Binding;

/// <summary>Binds every declaration of a program, used or not, after which its module never changes.</summary>
internal static class ProgramBinder
{
    public static void Bind(ModuleBuilder declared, Session session)
    {
        var overrides = session.Options.ConstantOverrides ?? ReadOnlyDictionary<string, SourceText>.Empty;
        foreach (var (name, source) in overrides)
        {
            Override(name, source, session);
        }

        declared.Types.ForEach(type => session.Types.Declared(type));
        declared.Functions.ForEach(function => function.FixedParameters(session));
        session.Module.Index(session);
        declared.Constants.ForEach(constant => session.Constants.Bind(constant));
        foreach (var function in declared.Functions)
        {
            if (function.Instance is { } instance)
            {
                session.Functions.Enqueue(instance);
            }
        }

        foreach (string name in session.Module.FunctionNames)
        {
            if (session.Module.Functions(name) is { Count: > 1 } overloads)
            {
                RequireDistinct(name, overloads, session);
            }
        }
    }

    private static void Override(string name, SourceText source, Session session)
    {
        if (session.Module.Constant(name) is { } constant)
        {
            constant.Override = SyntaxParser.ParseExpression(
                source, session.Diagnostics, session.Options.Syntax, session.Module.OwnWords);
            return;
        }

        var span = new TextSpan(source, 0, source.Text.Length);
        session.Diagnostics.NoConstantToOverride(span, name, session.Suggest(name, session.Module.ConstantNames));
    }

    /// <summary>
    /// Two data types may each have a case such as <c>Empty</c>: the type that is expected tells them apart.
    /// </summary>
    private static void RequireDistinct(string name, IReadOnlyList<Overload> overloads, Session session)
    {
        foreach (var alike in overloads.GroupBy(overload => new TupleType(overload.Patterns(session)!)))
        {
            foreach (var overload in alike.Key.IsError ? [] : alike.Skip(1))
            {
                var first = alike.First(other => Constraints.Agree(other, overload, session));
                if (first != overload && (overload, first) is not (ConstructorOverload, ConstructorOverload))
                {
                    string signature = $"{name}({string.Join(", ", overload.Patterns(session)!)})";
                    session.Diagnostics.AlreadyDefined(overload.Span, $"the function {signature}", first.Span);
                }
            }
        }
    }
}
