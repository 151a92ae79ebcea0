using System.Reflection;

namespace Winter.Marshalling;

/// <summary>Looks up fields and properties by name, as the host's own code would.</summary>
internal static class ClrMembers
{
    private const BindingFlags Declared =
        BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    /// <summary>All that an object of the type stores, starting with the fields of its bases.</summary>
    public static IEnumerable<FieldInfo> FieldsOf(Type? type) =>
        type is null
            ? []
            : FieldsOf(type.BaseType).Concat(type.GetFields(Declared).OrderBy(field => field.MetadataToken));

    /// <summary>The name that shows a field, which is a property's unless the field is public.</summary>
    public static string? NameOf(FieldInfo field)
    {
        if (IsVisible(field))
        {
            return field.Name;
        }

        string name = field.Name switch
        {
            ['<', .. var generated] => generated.Split('>')[0],
            ['m', '_', .. var prefixed] => prefixed,
            var plain => plain,
        };
        return Visible(field.DeclaringType!).OfType<PropertyInfo>().FirstOrDefault(
            property => property.PropertyType == field.FieldType && ClrLayout.AreAlike(property.Name, name))?.Name;
    }

    /// <summary>What a Winter name stands for, whether or not the type stores it. Null if nothing does.</summary>
    public static ClrPart? Like(Type type, string name) =>
        Visible(type).FirstOrDefault(member => ClrLayout.AreAlike(member.Name, name)) is { } found
            ? Named(type, found.Name, store: null)
            : null;

    /// <summary>What <c>value.Name</c> means for a value of the type. Null if it cannot be read.</summary>
    /// <param name="type">The type.</param>
    /// <param name="name">The name of a member that it has.</param>
    /// <param name="store">The field that is named after it, if there is one.</param>
    public static ClrPart? Named(Type type, string name, FieldInfo? store)
    {
        var declarations = Visible(type).Where(member => member.Name == name).ToList();
        if (declarations[0] is FieldInfo field)
        {
            return new(name, field.FieldType, owner => owner.FieldAddress(field))
            {
                IsOpenField = !field.IsInitOnly,
                CanBeSet = !field.IsInitOnly || store is not null,
                Shown = field,
            };
        }

        // An override may leave one of the accessors to its base.
        int overrides = declarations.TakeWhile(IsOverride).Count();
        var properties = declarations.Take(overrides + 1).OfType<PropertyInfo>().ToList();
        var getter = properties.Select(property => property.GetMethod).FirstOrDefault(method => method is not null);
        var setter = properties.Select(property => property.SetMethod).FirstOrDefault(method => method is not null);
        var valueType = properties[0].PropertyType;
        if (store?.FieldType != valueType)
        {
            return getter is { IsPublic: true }
                ? new(name, valueType, null)
                {
                    Getter = getter,
                    Setter = setter,
                    CanBeSet = setter is { IsPublic: true },
                    IsOpenField = false,
                }
                : null;
        }

        bool showsStore = getter is null || PlainCode.FieldReadBy(getter) == store;
        return new(name, valueType, owner => owner.FieldAddress(store))
        {
            // An object of a class may be of a subclass, which may override the getter.
            Getter = showsStore && type.IsValueType ? null : getter,
            Setter = setter is null || PlainCode.OnlyStores(setter, [store]) ? null : setter,
            CanBeSet = setter is not null || showsStore,
            IsOpenField = false,
            Shown = showsStore ? store : null,
            Guarded = showsStore || setter is not null ? null : store,
        };
    }

    /// <summary>The fields and properties that the host's code sees. One that hides another comes before it.</summary>
    private static IEnumerable<MemberInfo> Visible(Type type) =>
        from owner in Lineage(type)
        from member in owner.GetMembers(Declared)
        where member switch
        {
            FieldInfo field => IsVisible(field),
            PropertyInfo property => property.GetAccessors().Length > 0 && property.GetIndexParameters() is [],
            _ => false,
        }
        select member;

    /// <summary>An interface has more interfaces than any that it extends.</summary>
    private static IEnumerable<Type> Lineage(Type? type) =>
        type is null ? []
        : type.IsInterface ? [type, .. type.GetInterfaces().OrderByDescending(each => each.GetInterfaces().Length)]
        : [type, .. Lineage(type.BaseType)];

    private static bool IsVisible(FieldInfo field) =>
        field.IsPublic || (field.IsAssembly && !field.DeclaringType!.IsVisible);

    private static bool IsOverride(MemberInfo member) => member is PropertyInfo property
        && property.GetAccessors()[0].GetBaseDefinition().DeclaringType != property.DeclaringType;
}
