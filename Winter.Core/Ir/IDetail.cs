namespace Winter.Ir;

/// <summary>
/// What an instruction names besides its operands. There are five kinds: the <see cref="IrFunction"/> of a call or a
/// closure, the <see cref="HostFunction"/> of a call of the host, the <see cref="Failure"/> of a check, the
/// <see cref="FixedColumn"/> mark of a buffer and the <see cref="Window"/> of a slot. <see cref="Typing"/> says which
/// primitive takes which.
/// </summary>
internal interface IDetail;
