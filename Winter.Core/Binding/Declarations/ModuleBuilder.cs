using Winter.Diagnostics;
using Winter.Semantics;
using Winter.Syntax;

namespace Winter.Binding;

/// <summary>Enters definitions into a module by name. Nothing is bound yet, so they may come in any order.</summary>
internal sealed class ModuleBuilder(Module module, DiagnosticBag diagnostics)
{
    public List<FunctionDeclaration> Functions { get; } = [];

    public List<ConstantDeclaration> Constants { get; } = [];

    public List<TypeDeclaration> Types { get; } = [];

    public static Module ForHost(HostDeclarations host)
    {
        var module = new Module();
        var place = new Place(module);
        foreach (var function in host.Functions)
        {
            module.Add(function.Name, new HostOverload(function));
        }

        foreach (var constant in host.Constants)
        {
            module.Add(new ConstantDeclaration(place, constant.Name, default, null)
            {
                Progress = Progress.Done,
                Symbol = constant,
            });
        }

        foreach (var type in host.Structs)
        {
            var declaration = new TypeDeclaration(place, type.Name, default, null)
            {
                Progress = Progress.Done,
                Type = type,
            };
            module.Add(declaration);
            module.Add(type.Name, new ConstructorOverload(declaration, type.Name, 0, default));
            for (int i = 0; i < type.Fields.Count; i++)
            {
                module.Add(type.Fields[i].Name, new FieldOverload(declaration, i, default));
            }
        }

        foreach (var type in host.Enums)
        {
            module.Add(new TypeDeclaration(place, type.Name, default, null) { Progress = Progress.Done, Type = type });
        }

        foreach (var flags in host.Flags)
        {
            module.Add(new TypeDeclaration(place, flags.Name, default, null)
            {
                Progress = Progress.Done,
                Type = flags.Base,
                Flags = flags.Members,
            });
        }

        module.OwnWords = module.TypeNames.Select(name => OwnWord.OfType(name))
            .Concat(module.FunctionNames.Select(name => OwnWord.OfFunction(name)))
            .Aggregate(OwnWords.None, (all, one) => all | one);
        return module;
    }

    public void Declare(FileSyntax file) => Declare(new Place(module), file.Definitions);

    private void Declare(Place place, IEnumerable<DefinitionSyntax> definitions)
    {
        if (definitions.OfType<LiteralsDefinition>().ToList() is [var literals, .. var repeats])
        {
            place = place.WithLiterals(literals.AreDouble ? PrimitiveType.Double : PrimitiveType.Float);
            repeats.ForEach(repeat => diagnostics.AlreadyDefined(repeat.Span, "the type of literals", literals.Span));
        }

        foreach (var definition in definitions)
        {
            switch (definition)
            {
                case FunctionDefinition syntax:
                    Functions.Add(new FunctionDeclaration(place, syntax));
                    module.Add(Functions[^1].Name, Functions[^1]);
                    break;
                case ConstantDefinition syntax:
                    DeclareConstant(place, syntax);
                    break;
                case StructDefinition syntax:
                    DeclareStruct(place, syntax);
                    break;
                case DataDefinition syntax:
                    DeclareData(place, syntax);
                    break;
                case EnumDefinition syntax:
                    DeclareType(place, syntax.Name, syntax);
                    break;
                case AliasDefinition syntax:
                    DeclareType(place, syntax.Name, syntax);
                    break;
                case ClassDefinition syntax:
                    DeclareType(place, syntax.Name, syntax);
                    break;
                case NamespaceDefinition syntax:
                    Declare(place.Inside(syntax.Name.Text), syntax.Definitions);
                    break;
                case BrokenDefinition syntax:
                    module.BrokenNames.UnionWith(syntax.Names.Select(name => place.Qualify(name.Text)));
                    break;
            }
        }
    }

    private void DeclareConstant(Place place, ConstantDefinition syntax)
    {
        var constant = new ConstantDeclaration(place, place.Qualify(syntax.Name.Text), syntax.Name.Span, syntax);
        Constants.Add(constant);
        if (module.Add(constant) is { } earlier)
        {
            diagnostics.AlreadyDefined(constant.Span, $"the constant `{constant.Name}`", earlier.Span);
        }
    }

    private TypeDeclaration? DeclareType(Place place, Identifier name, DefinitionSyntax syntax)
    {
        var type = new TypeDeclaration(place, place.Qualify(name.Text), name.Span, syntax);
        if (module.Add(type) is { } earlier)
        {
            diagnostics.AlreadyDefined(type.Span, $"the type `{type.Name}`", earlier.Span);
            return null;
        }

        Types.Add(type);
        return type;
    }

    private void DeclareStruct(Place place, StructDefinition syntax)
    {
        if (DeclareType(place, syntax.Name, syntax) is not { } type)
        {
            return;
        }

        module.Add(type.Name, new ConstructorOverload(type, type.Name, 0, type.Span));
        var seen = new HashSet<string>();
        for (int i = 0; i < syntax.Fields.Length; i++)
        {
            var name = syntax.Fields[i].Name;
            if (seen.Add(name.Text))
            {
                module.Add(place.Qualify(name.Text), new FieldOverload(type, i, name.Span));
            }
        }
    }

    private void DeclareData(Place place, DataDefinition syntax)
    {
        if (DeclareType(place, syntax.Name, syntax) is not { } type)
        {
            return;
        }

        var seen = new HashSet<string>();
        for (int i = 0; i < syntax.Cases.Length; i++)
        {
            var name = syntax.Cases[i].Name;
            if (seen.Add(name.Text))
            {
                var constructor = new ConstructorOverload(type, name.Text, i, name.Span);
                module.Add(place.Qualify(name.Text), constructor);
                module.Add($"{type.Name}::{name.Text}", constructor);
            }
        }
    }
}
