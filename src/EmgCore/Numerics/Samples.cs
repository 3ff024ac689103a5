namespace EmgCore;

/// <summary>An encoding of samples that can be read as floats.</summary>
internal unsafe interface ISampleFormat
{
    static abstract int Bytes { get; }

    static abstract void ToFloats(byte* source, float* destination, int count);
}

internal readonly unsafe struct Float32Format : ISampleFormat
{
    public static int Bytes => 4;

    public static void ToFloats(byte* source, float* destination, int count) =>
        new ReadOnlySpan<float>(source, count).CopyTo(new Span<float>(destination, count));
}

internal readonly unsafe struct Int32Format : ISampleFormat
{
    public static int Bytes => 4;

    public static void ToFloats(byte* source, float* destination, int count) =>
        TensorPrimitives.ConvertTruncating(new ReadOnlySpan<int>(source, count), new Span<float>(destination, count));
}

internal readonly unsafe struct Int16Format : ISampleFormat
{
    public static int Bytes => 2;

    public static void ToFloats(byte* source, float* destination, int count)
    {
        int i = 0;
        for (; i + Lanes.Floats <= count; i += Lanes.Floats)
        {
            Lanes.LoadInt16((short*)source + i).Store(destination + i);
        }

        for (; i < count; i++)
        {
            destination[i] = ((short*)source)[i];
        }
    }
}

/// <summary>Three bytes a sample, the least significant first, in two's complement.</summary>
internal readonly unsafe struct Int24Format : ISampleFormat
{
    public static int Bytes => 3;

    public static void ToFloats(byte* source, float* destination, int count)
    {
        // A vector load reaches two samples past the ones it uses.
        int i = 0;
        for (; i + Lanes.Floats + 2 <= count; i += Lanes.Floats, source += 3 * Lanes.Floats)
        {
            Vector.ConvertToSingle(Lanes.LoadInt24(source)).Store(destination + i);
        }

        for (; i < count; i++, source += 3)
        {
            destination[i] = source[0] | (source[1] << 8) | ((sbyte)source[2] << 16);
        }
    }
}
