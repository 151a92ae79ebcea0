using Winter.Tests.Fuzzing.Generation;

namespace Winter.Tests.Fuzzing;

/// <summary>
/// Makes a failing program smaller, a phrase at a time and the largest first. A candidate that no longer compiles
/// simply does not fail in the same way, so this needs to know nothing about scopes.
/// </summary>
internal sealed class Shrinker(Func<string, bool> stillFails)
{
    private const int MaxAttempts = 4000;

    /// <summary>How many of the expressions within a phrase are tried in its place.</summary>
    private const int MaxStandIns = 5;

    private readonly HashSet<string> tried = [];

    public Phrase Shrink(Phrase program)
    {
        for (Phrase? before = null; program != before;)
        {
            before = program;
            program = ShrinkPieces(program, whole => whole);
        }

        return program;
    }

    private static IEnumerable<Phrase> Candidates(Phrase phrase) => phrase.IsExpression
        ? Within(phrase)
            .Where(inner => inner.IsExpression && inner.Shape == phrase.Shape)
            .Take(MaxStandIns)
            .Prepend(phrase.Shape.Of($"{phrase.Shape.Plainest}"))
        : [Phrase.Optional($"")];

    /// <summary>Nearest first.</summary>
    private static IEnumerable<Phrase> Within(Phrase phrase)
    {
        var pending = new Queue<Phrase>(phrase.Pieces.OfType<Phrase>());
        while (pending.TryDequeue(out var inner))
        {
            yield return inner;
            inner.Pieces.OfType<Phrase>().ToList().ForEach(pending.Enqueue);
        }
    }

    private Phrase Shrink(Phrase phrase, Func<Phrase, Phrase> inProgram)
    {
        int length = phrase.ToString().Length;
        var smaller = Candidates(phrase)
            .FirstOrDefault(candidate => candidate.ToString().Length < length && Fails(inProgram(candidate)));
        return smaller is null ? ShrinkPieces(phrase, inProgram) : Shrink(smaller, inProgram);
    }

    /// <summary>Goes backwards, since what comes later is what keeps earlier definitions in use.</summary>
    private Phrase ShrinkPieces(Phrase phrase, Func<Phrase, Phrase> inProgram)
    {
        for (int i = phrase.Pieces.Length - 1; i >= 0 && tried.Count < MaxAttempts; i--)
        {
            Phrase Replacing(Phrase piece) => phrase.With([.. phrase.Pieces[..i], piece, .. phrase.Pieces[(i + 1)..]]);
            if (phrase.Pieces[i] is Phrase old && Shrink(old, piece => inProgram(Replacing(piece))) is var shrunk
                && shrunk != old)
            {
                phrase = Replacing(shrunk);
            }
        }

        return phrase;
    }

    private bool Fails(Phrase program) => program.ToString() is var text && tried.Add(text) && stillFails(text);
}
