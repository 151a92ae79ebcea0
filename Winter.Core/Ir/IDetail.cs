namespace Winter.Ir;

/// <summary>
/// What an instruction names besides its operands: the <see cref="IrFunction"/> of a call or a closure, the
/// <see cref="HostFunction"/> of a call of the host, the <see cref="Failure"/> of a check, the
/// <see cref="FixedColumn"/> mark of a buffer, the <see cref="Window"/> of a slot, or the <see cref="LaneWork"/> that
/// is spread. <see cref="Typing"/> says which primitive takes which.
/// </summary>
internal interface IDetail;
