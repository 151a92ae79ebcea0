using Winter.Il;
using static Winter.Gpu.Emission.Instructions;
using static Winter.Gpu.Emission.KernelWriter;

namespace Winter.Gpu.Emission;

/// <summary>
/// Lets an element that adds to a histogram span several launches. An element that runs out of fuel starts again with
/// more, and skips the additions that it has made already. So that an orbit of any length need not start again, its
/// loop saves a checkpoint once half of the fuel is gone or the room for deposits is, and the next launch goes on from
/// there.
/// </summary>
internal sealed class Progress
{
    private readonly KernelWriter il;
    private readonly Frame frame;
    private readonly View records;
    private readonly Local first;
    private readonly Local stride;
    private readonly Local allowance;
    private readonly Local madeBefore;
    private readonly Local made;
    private readonly Local hasCheckpoint;
    private readonly Local lastDeposit;

    public Progress(Frame frame, Code element)
    {
        (il, this.frame) = (frame.Il, frame);
        records = new View(il, EntryEmitter.ArgumentOf(KernelBuffer.Records));

        // Neighbouring threads keep a word at neighbouring addresses, which a GPU reads in one go.
        first = il.Save(Cast<long>(element) * Long(sizeof(long)));
        stride = il.Save(frame.Read<long>(Control.Count) * Long(sizeof(long)));
        allowance = il.Save(Hide(frame.Fuel));
        made = il.Save(Long(0));
        lastDeposit = il.Save(Int(0));

        var isRetry = il.Save(frame.Read<int>(Control.IsRetry));
        madeBefore = il.Save(Select(isRetry, records.Load(typeof(long), Word(RecordLayout.Additions)), Long(0)));
        hasCheckpoint = il.Save(Select(isRetry, records.Load(typeof(int), Word(RecordLayout.HasCheckpoint)), Int(0)));
    }

    private Code IsLow =>
        Less(frame.Fuel, allowance >> 1) | Less(Int(RecordLayout.DepositsBeforePause - 1), lastDeposit);

    /// <summary>Counts an addition, and tells whether it is yet to be made.</summary>
    public Code IsNewAddition()
    {
        il.Assign(made, made + Long(1));
        return Less(madeBefore, made);
    }

    /// <summary>Learns how many deposits the launch had made before one of this element's.</summary>
    public void NoteDeposit(Code place) => il.Assign(lastDeposit, Hide(place));

    /// <summary>
    /// Enters the orbit's loop. What came before it is done in every launch, so it gets fuel of its own.
    /// </summary>
    public void Resume(Local[] state, IEnumerable<SlotCode> slots)
    {
        il.Assign(frame.Fuel, Hide(allowance));
        il.When(hasCheckpoint, () => VisitCheckpoint(
            state,
            slots,
            (local, offset) => il.Assign(local, records.Load(local.Type, offset)),
            (slot, index, offset) => il.Do(slot.Write(index, records.Load(slot.Element, offset)))));
    }

    /// <summary>Starts a turn of the orbit's loop.</summary>
    public void PauseIfLow(Local[] state, IEnumerable<SlotCode> slots) => il.If(IsLow, () =>
    {
        VisitCheckpoint(
            state,
            slots,
            (local, offset) => records.Store(offset, local),
            (slot, index, offset) => records.Store(offset, slot.Read(index)));
        Record(madeBefore - made, Int(1));
        frame.Stop(Frame.Paused);
    });

    /// <summary>Lets the element start again from where this launch started it.</summary>
    public void RecordAttempt() => Record(Select(Less(madeBefore, made), made, madeBefore), hasCheckpoint);

    private void Record(Code additions, Code isSaved)
    {
        records.Store(Word(RecordLayout.Additions), additions);
        records.Store(Word(RecordLayout.HasCheckpoint), isSaved);
    }

    private void VisitCheckpoint(
        Local[] state,
        IEnumerable<SlotCode> slots,
        Action<Local, Code> visitLocal,
        Action<SlotCode, Code, Code> visitElement)
    {
        int word = RecordLayout.Checkpoint;
        foreach (var local in state.Prepend(frame.Steps).OfType<Local>())
        {
            visitLocal(local, Word(word++));
        }

        foreach (var slot in slots)
        {
            var index = il.Save(Int(0));
            il.While(Less(index, Int(slot.Length)), () =>
            {
                visitElement(slot, index, Word(word) + (Cast<long>(index) * stride));
                il.Assign(index, index + Int(1));
            });
            word += slot.Length;
        }
    }

    private Code Word(int index) => first + (stride * Long(index));
}
