using Winter.Ir;

namespace Winter.Passes;

/// <summary>Room in the frame for one buffer at a time.</summary>
internal sealed class Home(Web web)
{
    public Web Web { get; } = web;

    public IrType Element => Web.Members[0].Type.Element;
}
