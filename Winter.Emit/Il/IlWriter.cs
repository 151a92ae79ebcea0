using System.Reflection;
using System.Reflection.Emit;

namespace Winter.Il;

/// <summary>
/// Writes the statements of one method, whether a <see cref="DynamicMethod"/> or a <see cref="MethodBuilder"/>.
/// </summary>
internal class IlWriter(ILGenerator generator)
{
    public ILGenerator Generator { get; } = generator;

    public LocalPool Locals { get; } = new(generator);

    /// <summary>Writes code that leaves nothing on the stack.</summary>
    public void Do(Code statement) => statement.Emit(Generator);

    /// <summary>Computes a value now, into a local of its own.</summary>
    public Local Save(Code value)
    {
        var local = Locals.Take(value.Type);
        Assign(local, value);
        return local;
    }

    /// <summary>Makes a value cheap to use more than once.</summary>
    public Code Keep(Code value) => value.IsCheap ? value : Save(value);

    public void Assign(Local target, Code value)
    {
        value.Emit(Generator);
        Generator.Emit(OpCodes.Stloc, target.Builder);
    }

    /// <summary>Computes every value before assigning any, as a loop's next state needs.</summary>
    public void AssignAll(ReadOnlySpan<Local> targets, ReadOnlySpan<Code> values)
    {
        for (int i = 0; i < targets.Length; i++)
        {
            if (targets[i] != values[i])
            {
                values[i].Emit(Generator);
            }
        }

        for (int i = targets.Length - 1; i >= 0; i--)
        {
            if (targets[i] != values[i])
            {
                Generator.Emit(OpCodes.Stloc, targets[i].Builder);
            }
        }
    }

    public Label NewLabel() => Generator.DefineLabel();

    public void Mark(Label label) => Generator.MarkLabel(label);

    public void Jump(Label target) => Generator.Emit(OpCodes.Br, target);

    public void JumpIf(Code condition, Label target)
    {
        condition.Emit(Generator);
        Generator.Emit(OpCodes.Brtrue, target);
    }

    public virtual void JumpUnless(Code condition, Label target)
    {
        condition.Emit(Generator);
        Generator.Emit(OpCodes.Brfalse, target);
    }

    public void If(Code condition, Action body)
    {
        var after = NewLabel();
        JumpUnless(condition, after);
        body();
        Mark(after);
    }

    public void Unless(Code condition, Action body)
    {
        var after = NewLabel();
        JumpIf(condition, after);
        body();
        Mark(after);
    }

    public void While(Code condition, Action body)
    {
        var (top, after) = (NewLabel(), NewLabel());
        Mark(top);
        JumpUnless(condition, after);
        body();
        Jump(top);
        Mark(after);
    }

    public void Throw(Code exception) => Do(Code.Op(OpCodes.Throw, typeof(void), exception));

    /// <summary>Returns the value, if one is given.</summary>
    public void Return(params Code[] value) => Do(Code.Op(OpCodes.Ret, typeof(void), value));

    /// <summary>Returns what a call gives, leaving this frame first.</summary>
    public void TailCall(MethodInfo method, Code[] arguments) =>
        Return(new Code(method.ReturnType, arguments, il =>
        {
            il.Emit(OpCodes.Tailcall);
            il.Emit(method.IsStatic ? OpCodes.Call : OpCodes.Callvirt, method);
        }));
}
