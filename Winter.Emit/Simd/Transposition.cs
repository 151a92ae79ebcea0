using System.Runtime.Intrinsics.X86;
using Winter.Il;
using Winter.Ir;

namespace Winter.Simd;

/// <summary>One scalar of an element in memory.</summary>
internal readonly record struct Field(int Offset, IrType Type);

/// <summary>
/// Code that moves a row of elements, which lie a constant distance apart in memory, into or out of a value for each
/// of their fields. It touches no byte before the first element or after the last.
/// </summary>
internal sealed class Transposition(IlWriter il, LaneLayout layout, LaneValues values)
{
    private const int WordBytes = sizeof(int);

    private readonly VectorType vectors = layout.Vectors;
    private readonly Shuffles shuffles = values.Shuffles;

    /// <summary>Whether <see cref="Store"/> may write all of each element: the fields leave only padding.</summary>
    public static bool Fill(Field[] fields, int size)
    {
        var inOrder = fields.OrderBy(field => field.Offset).ToList();
        var ends = inOrder.Select(field => field.Offset + field.Type.ElementBytes).Prepend(0);
        int alignment = fields.Max(field => field.Type.ElementBytes);
        return inOrder.Select(field => field.Offset).Append(size).Zip(ends, (start, end) => start - end)
            .All(gap => gap >= 0 && gap < alignment);
    }

    /// <summary>Gives the parts of each field.</summary>
    /// <param name="rows">The address of the first element of each row.</param>
    /// <param name="stride">The bytes from each element to the next, which may lie before it.</param>
    /// <param name="size">The size of an element.</param>
    /// <param name="fields">What to load.</param>
    public Code[][] Load(Code[] rows, int stride, int size, Field[] fields)
    {
        var loaded = new Dictionary<Field, Code[]>();
        foreach (var alike in fields.Distinct().GroupBy(field => LaneLayout.StoredBytes(field.Type)))
        {
            int lanes = vectors.Bytes / alike.Key;
            Code[][] parts = [.. rows.SelectMany(row => Enumerable.Range(0, layout.Columns / lanes)
                .Select(part => LoadPart(row, stride, size, [.. alike], part * lanes)))];
            foreach (var (i, field) in alike.Index())
            {
                var value = Array.ConvertAll(parts, part => part[i]);
                loaded[field] = field.Type.IsBool
                    ? Extend(value, field.Type)
                    : values.Conversions.Reinterpret(value, field.Type);
            }
        }

        return Array.ConvertAll(fields, field => loaded[field]);
    }

    /// <summary>Makes a value out of parts that have zeros above its bytes.</summary>
    public Code[] Extend(Code[] parts, IrType type) => type.IsBool || type.IsSigned
        ? values.Conversions.FromStored(parts, type)
        : values.Conversions.Reinterpret(parts, type);

    /// <summary>
    /// Reads side by side elements of a type into one vector, with zeros above those that are narrow.
    /// </summary>
    public Code ReadVector(Code address, IrType type)
    {
        var narrow = type.ElementBytes == 1 ? typeof(byte) : typeof(ushort);
        return (type.ElementBytes, layout.Native) switch
        {
            ( >= WordBytes, _) => address.Read(layout.VectorOf(type)),
            (_, { } set) when set == typeof(Avx2) =>
                Code.Call(set, nameof(Avx2.ConvertToVector256Int32), address.As(narrow.MakePointerType())),
            (var size, { } set) => Code.Call(
                set,
                nameof(Avx512F.ConvertToVector512Int32),
                address.Read((size == 1 ? VectorType.Bits128 : VectorType.Bits256).Of(narrow))),
            _ when vectors == VectorType.Bits128 && Sse41.IsSupported =>
                Code.Call(typeof(Sse41), nameof(Sse41.ConvertToVector128Int32), address.As(narrow.MakePointerType())),
            _ => ReadEach(type, lane => address.Offset(lane * type.ElementBytes)),
        };
    }

    /// <summary>Fills a vector a lane at a time, with zeros above values that are narrow.</summary>
    public Code ReadEach(IrType type, Func<int, Code> addressOf)
    {
        var bits =
            type.ElementBytes switch { 1 => typeof(byte), 2 => typeof(ushort), 4 => typeof(int), _ => typeof(long) };
        var lanes = Enumerable.Range(0, vectors.Bytes / LaneLayout.StoredBytes(type));
        return vectors.Create(
            [.. lanes.Select(lane => addressOf(lane).Read(bits).As(bits == typeof(long) ? bits : typeof(int)))]);
    }

    /// <summary>Writes whole elements, with zeros for padding.</summary>
    /// <param name="rows">The address of the first element of each row.</param>
    /// <param name="size">The size of an element.</param>
    /// <param name="fields">Fields that <see cref="Fill"/> it.</param>
    /// <param name="parts">The parts of each field.</param>
    public void Store(Code[] rows, int size, Field[] fields, Code[][] parts)
    {
        bool isWide = Array.TrueForAll(fields, field => field.Type.ElementBytes == sizeof(long))
            && size == fields.Length * sizeof(long);
        var columns = isWide
            ? [.. fields.Zip(parts).OrderBy(field => field.First.Offset).Select(field => field.Second)]
            : WordsOf(size, fields, parts);
        int unit = isWide ? sizeof(long) : WordBytes, lanes = vectors.Bytes / unit;
        for (int part = 0; part < columns[0].Length; part++)
        {
            var (row, element) = Math.DivRem(part * lanes, layout.Columns);
            Code[] sources = [.. columns.Select(column => vectors.Reinterpret(column[part], typeof(int)))];
            StorePart(rows[row].Offset(element * size), size, unit, sources);
        }
    }

    /// <summary>The bytes that some elements take, counted from the first of them.</summary>
    private static (int Start, int End) Extent(int stride, int size, int count) =>
        (Math.Min(0, (count - 1) * stride), Math.Max(0, (count - 1) * stride) + size);

    /// <summary>
    /// Whether to give each block of a vector elements of its own, by loading and storing it by itself. No shuffle then
    /// crosses from one block to another.
    /// </summary>
    private bool WorksInBlocks(int stride) =>
        shuffles.PrefersBlocks && stride % WordBytes == 0 && Math.Abs(stride) > WordBytes;

    /// <summary>Loads one vector for each of some fields whose lanes are equally wide.</summary>
    private Code[] LoadPart(Code first, int stride, int size, Field[] fields, int element)
    {
        var origin = first.Offset(element * stride);
        if (fields is [{ Type: var only }] && stride == only.ElementBytes)
        {
            return [WithSign(ReadVector(origin, only), only)];
        }

        int unit = LaneLayout.StoredBytes(fields[0].Type);
        int width = WorksInBlocks(stride) ? Shuffles.BlockBytes : vectors.Bytes, lanes = width / unit;
        var (start, end) = Extent(stride, size, lanes);
        var row = Extent(stride, size, layout.Columns);
        var (least, most) = WorksInBlocks(stride)
            ? (start, end)
            : (row.Start - (element * stride), row.End - (element * stride));
        if (most - least < width)
        {
            return [.. fields.Select(field =>
                WithSign(ReadEach(field.Type, lane => origin.Offset((lane * stride) + field.Offset)), field.Type))];
        }

        // The last load is drawn back so as to end with the elements.
        int[] windows = [.. Enumerable.Range(0, ((end - start - 1) / width) + 1)
            .Select(i => Math.Min(start + (i * width), most - width))];
        var sources = Array.ConvertAll(windows, window => ReadBlocks(origin.Offset(window), width, lanes * stride));
        var origins = fields.Select(field => Enumerable.Range(0, width).Select(at => OriginOf(field, at)).ToArray());
        return [.. shuffles.MoveBytes(sources, [.. origins]).Zip(fields, (part, field) =>
            BytesBelow(field) is > 0 and var below ? VectorType.Shift(Op.Shr, part, Code.Of(8 * below)) : part)];

        Code WithSign(Code part, IrType type) => type.IsSigned ? Extend([part], type)[0] : part;

        // A narrow field with a sign goes to the top of its lane, to be shifted down.
        int BytesBelow(Field field) => field.Type.IsSigned ? unit - field.Type.ElementBytes : 0;

        Origin? OriginOf(Field field, int place)
        {
            int within = (place % unit) - BytesBelow(field);
            int offset = (place / unit * stride) + field.Offset + within, window = (offset - start) / width;
            return within >= 0 && within < field.Type.ElementBytes
                ? new Origin(window, offset - windows[window])
                : null;
        }
    }

    private Code ReadBlocks(Code address, int width, int distance)
    {
        var block = VectorType.Bits128.Of(typeof(int));
        return width == vectors.Bytes
            ? address.Read(vectors.Of(typeof(int)))
            : vectors.Join(address.Read(block), address.Offset(distance).Read(block));
    }

    /// <summary>The parts of each word of the element. The bytes past its end hold anything.</summary>
    private Code[][] WordsOf(int size, Field[] fields, Code[][] parts)
    {
        List<Code[]> sources = [];
        var origins = new Origin?[(size + WordBytes - 1) / WordBytes * WordBytes];
        foreach (var (field, value) in fields.Zip(parts))
        {
            for (int i = 0; i < field.Type.ElementBytes; i++)
            {
                origins[field.Offset + i] = new Origin(sources.Count + (i / WordBytes), i % WordBytes);
            }

            sources.AddRange(WordsOf(value, field.Type));
        }

        if (fields is [var only] && only.Type.ElementBytes == size)
        {
            return [.. sources];
        }

        Origin?[][] words = [.. origins.Chunk(WordBytes).Select(InEachLane)];
        Code[][] byPart =
            [.. sources[0].Select((_, part) => shuffles.MoveBytes([.. sources.Select(source => source[part])], words))];
        return [.. words.Select((_, word) => Array.ConvertAll(byPart, part => part[word]))];

        // Each lane of a word is made from the same lane of the fields.
        static Origin?[] InEachLane(Origin?[] word) =>
        [
            .. Enumerable.Range(0, Shuffles.BlockBytes / WordBytes).SelectMany(lane => word.Select(
                at => at is var (source, index) ? new Origin(source, (lane * WordBytes) + index) : default(Origin?))),
        ];
    }

    /// <summary>The low word of a value, and the high one if it has two.</summary>
    private Code[][] WordsOf(Code[] value, IrType type)
    {
        var (conversions, masks) = (values.Conversions, values.Masks);
        if (type.ElementBytes < sizeof(long))
        {
            value = type.ElementBytes < WordBytes ? Array.ConvertAll(value, Wrapped.LowBits) : value;
            return [conversions.Reinterpret(conversions.ToStored(value, type), IrType.I32)];
        }

        var wide = Array.ConvertAll(conversions.Reinterpret(value, IrType.I64), il.Keep);
        var high = Array.ConvertAll(wide, part => VectorType.Shift(Op.Shr, part, Code.Of(32)));
        return [masks.Narrow(wide), masks.Narrow(high)];
    }

    /// <summary>Stores the elements of one part. Each source has <paramref name="unit"/> bytes of every one.</summary>
    private void StorePart(Code address, int size, int unit, Code[] sources)
    {
        if (size <= unit)
        {
            Write(address, size == unit ? sources[0] : shuffles.Pack(sources[0], size), vectors.Bytes / unit * size);
            return;
        }

        int width = WorksInBlocks(size) ? Shuffles.BlockBytes : vectors.Bytes, total = width / unit * size;
        var origins = Enumerable.Range(0, (total + width - 1) / width * width).Select(place =>
            place < total
                ? new Origin(place % size / unit, (place / size * unit) + (place % size % unit))
                : default(Origin?));
        foreach (var (i, vector) in shuffles.MoveBytes(sources, [.. origins.Chunk(width)]).Index())
        {
            foreach (var (block, bytes) in (width == vectors.Bytes ? [vector] : vectors.Halves(il, [vector])).Index())
            {
                Write(address.Offset((block * total) + (i * width)), bytes, Math.Min(width, total - (i * width)));
            }
        }
    }

    /// <summary>Writes the first bytes of a vector of ints, in whole words.</summary>
    private void Write(Code address, Code vector, int bytes)
    {
        var type = VectorType.Of(vector);
        if (bytes == type.Bytes)
        {
            il.Do(address.Write(vector));
        }
        else if (type != VectorType.Bits128)
        {
            var (halves, half) = (type.Halves(il, [vector]), type.Bytes / 2);
            Write(address, halves[0], Math.Min(bytes, half));
            if (bytes > half)
            {
                Write(address.Offset(half), halves[1], bytes - half);
            }
        }
        else
        {
            vector = il.Keep(vector);
            if (bytes >= sizeof(long))
            {
                il.Do(address.Write(new VectorElement(type.Reinterpret(vector, typeof(long)), 0)));
            }

            if (bytes % sizeof(long) != 0)
            {
                il.Do(address.Offset(bytes - WordBytes).Write(new VectorElement(vector, (bytes / WordBytes) - 1)));
            }
        }
    }
}
