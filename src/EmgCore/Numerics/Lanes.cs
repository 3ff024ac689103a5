using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace EmgCore;

/// <summary>
/// The moves between lanes that <see cref="Vector{T}"/> lacks. All code that depends on the vector width is here,
/// so each kernel is written once.
/// </summary>
internal static unsafe class Lanes
{
    /// <summary>Added to what fades in silence, this keeps it out of the denormal numbers, which are slow.</summary>
    public const float Tiny = 1e-30f;

    /// <summary>Sums of squares of samples under this do not overflow.</summary>
    public const float Huge = 1e15f;

    public static int Floats => Vector<float>.Count;

    public static int Doubles => Vector<double>.Count;

    /// <summary>The count rounded up to whole vectors of floats.</summary>
    public static int RoundUp(int count) => (count + Floats - 1) & -Floats;

    /// <summary>a0 b0 a1 b1 ... over two vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector<float> Low, Vector<float> High) Zip(Vector<float> a, Vector<float> b)
    {
        if (Floats == 16)
        {
            return (
                Pick(a, b, Vector512.Create(0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23)),
                Pick(a, b, Vector512.Create(8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31))
            );
        }

        if (Floats == 8)
        {
            return ZipFours(
                Avx.UnpackLow(a.AsVector256(), b.AsVector256()).AsVector(),
                Avx.UnpackHigh(a.AsVector256(), b.AsVector256()).AsVector()
            );
        }

        Vector128<float> x = a.AsVector128(),
            y = b.AsVector128();
        if (Sse.IsSupported)
        {
            return (Sse.UnpackLow(x, y).AsVector(), Sse.UnpackHigh(x, y).AsVector());
        }

        return AdvSimd.Arm64.IsSupported
            ? (AdvSimd.Arm64.ZipLow(x, y).AsVector(), AdvSimd.Arm64.ZipHigh(x, y).AsVector())
            : (
                Vector128.Create(x[0], y[0], x[1], y[1]).AsVector(),
                Vector128.Create(x[2], y[2], x[3], y[3]).AsVector()
            );
    }

    /// <summary>As <see cref="Zip"/>, in groups of four lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector<float> Low, Vector<float> High) ZipFours(Vector<float> a, Vector<float> b)
    {
        if (Floats == 16)
        {
            return (
                Pick(a, b, Vector512.Create(0, 1, 2, 3, 16, 17, 18, 19, 4, 5, 6, 7, 20, 21, 22, 23)),
                Pick(a, b, Vector512.Create(8, 9, 10, 11, 24, 25, 26, 27, 12, 13, 14, 15, 28, 29, 30, 31))
            );
        }

        return Floats == 8
            ? (
                Avx.Permute2x128(a.AsVector256(), b.AsVector256(), 0x20).AsVector(),
                Avx.Permute2x128(a.AsVector256(), b.AsVector256(), 0x31).AsVector()
            )
            : (a, b);
    }

    /// <summary>a0 b0 c0 d0 a1 b1 ... over the four vectors, in place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Interleave(ref Vector<float> a, ref Vector<float> b, ref Vector<float> c, ref Vector<float> d)
    {
        if (Floats == 8)
        {
            // AVX2 crosses its 128-bit halves slowly, so transpose within them and cross once.
            TransposeFours(ref a, ref b, ref c, ref d);
            (a, Vector<float> third) = ZipFours(a, b);
            (b, d) = ZipFours(c, d);
            c = third;
            return;
        }

        var (acLow, acHigh) = Zip(a, c);
        var (bdLow, bdHigh) = Zip(b, d);
        (a, b) = Zip(acLow, bdLow);
        (c, d) = Zip(acHigh, bdHigh);
    }

    /// <summary>Transposes each square of four lanes by the four vectors, in place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void TransposeFours(
        ref Vector<float> a,
        ref Vector<float> b,
        ref Vector<float> c,
        ref Vector<float> d
    )
    {
        ZipWithinFours(a, c, out var acLow, out var acHigh);
        ZipWithinFours(b, d, out var bdLow, out var bdHigh);
        ZipWithinFours(acLow, bdLow, out a, out b);
        ZipWithinFours(acHigh, bdHigh, out c, out d);
    }

    /// <summary>Transposes the square of the four vectors' quarters, in place. It is for 16 lanes only.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void TransposeQuarters(
        ref Vector<float> a,
        ref Vector<float> b,
        ref Vector<float> c,
        ref Vector<float> d
    )
    {
        const byte Even = 0b10_00_10_00;
        const byte Odd = 0b11_01_11_01;
        Vector512<float> abEven = Avx512F.Shuffle4x128(a.AsVector512(), b.AsVector512(), Even);
        Vector512<float> abOdd = Avx512F.Shuffle4x128(a.AsVector512(), b.AsVector512(), Odd);
        Vector512<float> cdEven = Avx512F.Shuffle4x128(c.AsVector512(), d.AsVector512(), Even);
        Vector512<float> cdOdd = Avx512F.Shuffle4x128(c.AsVector512(), d.AsVector512(), Odd);
        a = Avx512F.Shuffle4x128(abEven, cdEven, Even).AsVector();
        b = Avx512F.Shuffle4x128(abOdd, cdOdd, Even).AsVector();
        c = Avx512F.Shuffle4x128(abEven, cdEven, Odd).AsVector();
        d = Avx512F.Shuffle4x128(abOdd, cdOdd, Odd).AsVector();
    }

    /// <summary>a1 a0 a3 a2 ...</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> SwapPairs(Vector<float> a)
    {
        const byte Swapped = 0b10_11_00_01;
        if (Floats == 16)
        {
            return Avx512F.Shuffle(a.AsVector512(), a.AsVector512(), Swapped).AsVector();
        }

        return Floats == 8
            ? Avx.Shuffle(a.AsVector256(), a.AsVector256(), Swapped).AsVector()
            : Vector128.Shuffle(a.AsVector128(), Vector128.Create(1, 0, 3, 2)).AsVector();
    }

    /// <summary>The lanes from the last to the first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Reverse(Vector<float> a)
    {
        if (Floats == 16)
        {
            return Vector512.Shuffle(a.AsVector512(), Vector512.CreateSequence(15, -1)).AsVector();
        }

        return Floats == 8
            ? Vector256.Shuffle(a.AsVector256(), Vector256.Create(7, 6, 5, 4, 3, 2, 1, 0)).AsVector()
            : Vector128.Shuffle(a.AsVector128(), Vector128.Create(3, 2, 1, 0)).AsVector();
    }

    /// <summary>The inverse of <see cref="Zip"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector<float> Even, Vector<float> Odd) Unzip(Vector<float> a, Vector<float> b)
    {
        if (Floats == 16)
        {
            return (
                Pick(a, b, Vector512.Create(0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30)),
                Pick(a, b, Vector512.Create(1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31))
            );
        }

        if (Floats == 8)
        {
            var (low, high) = ZipFours(a, b);
            return (
                Avx.Shuffle(low.AsVector256(), high.AsVector256(), 0x88).AsVector(),
                Avx.Shuffle(low.AsVector256(), high.AsVector256(), 0xDD).AsVector()
            );
        }

        var (first, second) = Zip(a, b);
        return Zip(first, second);
    }

    /// <summary>
    /// Lane 0 of <paramref name="next"/>, then <paramref name="previous"/> backwards from its last lane.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Mirror(Vector<float> previous, Vector<float> next)
    {
        if (Floats == 16)
        {
            return Pick(previous, next, Vector512.Create(16, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1));
        }

        return Floats == 8
            ? Vector256
                .Shuffle(
                    Avx.Blend(previous.AsVector256(), next.AsVector256(), 1),
                    Vector256.Create(0, 7, 6, 5, 4, 3, 2, 1)
                )
                .AsVector()
            : Vector128
                .Shuffle(previous.AsVector128().WithElement(0, next.ToScalar()), Vector128.Create(0, 3, 2, 1))
                .AsVector();
    }

    /// <summary>Words with the one bit set that each position names; with none, where it is not 0 to 63.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<ulong> SingleBits(Vector<long> positions)
    {
        Vector<ulong> counts = positions.As<long, ulong>();
        if (Floats == 16)
        {
            return Avx512F.ShiftLeftLogicalVariable(Vector512<ulong>.One, counts.AsVector512()).AsVector();
        }

        if (Floats == 8)
        {
            return Avx2.ShiftLeftLogicalVariable(Vector256<ulong>.One, counts.AsVector256()).AsVector();
        }

        return Vector128.Create(Bit(counts[0]), Bit(counts[1])).AsVector();

        static ulong Bit(ulong position) => position < 64 ? 1UL << (int)position : 0;
    }

    /// <summary>Reads half a vector of floats; the other lanes are 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> LoadHalf(float* source)
    {
        if (Floats == 16)
        {
            return Vector256.Load(source).ToVector512().AsVector();
        }

        return Floats == 8
            ? Vector128.Load(source).ToVector256().AsVector()
            : Vector128.CreateScalar(Unsafe.ReadUnaligned<double>(source)).AsSingle().AsVector();
    }

    /// <summary>Reads <see cref="Doubles"/> floats.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> LoadWidened(float* source)
    {
        if (Floats == 16)
        {
            return Avx512F.ConvertToVector512Double(Vector256.Load(source)).AsVector();
        }

        return Floats == 8
            ? Avx.ConvertToVector256Double(Vector128.Load(source)).AsVector()
            : Vector128
                .WidenLower(Vector128.CreateScalarUnsafe(Unsafe.ReadUnaligned<double>(source)).AsSingle())
                .AsVector();
    }

    /// <summary>Writes <see cref="Doubles"/> floats.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void StoreNarrowed(Vector<double> value, float* destination)
    {
        if (Floats == 16)
        {
            Avx512F.ConvertToVector256Single(value.AsVector512()).Store(destination);
        }
        else if (Floats == 8)
        {
            Avx.ConvertToVector128Single(value.AsVector256()).Store(destination);
        }
        else
        {
            Unsafe.WriteUnaligned(
                destination,
                Vector128.Narrow(value.AsVector128(), value.AsVector128()).AsDouble().ToScalar()
            );
        }
    }

    /// <summary>Reads up to <see cref="Doubles"/> of the floats that are left; the other lanes are 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> LoadWidened(float* source, int left)
    {
        if (left >= Doubles)
        {
            return LoadWidened(source);
        }

        if (Floats == 4 || left == 1)
        {
            // A scalar conversion would wait for whatever its target register held before.
            Vector128<double> first = Vector128.WidenLower(Vector128.CreateScalar(*source));
            return Vector.CreateScalar(first.ToScalar());
        }

        if (Floats == 16)
        {
            Vector256<int> isLeft = Vector256.LessThan(Vector256<int>.Indices, Vector256.Create(left));
            return Avx512F.ConvertToVector512Double(Avx.MaskLoad(source, isLeft.AsSingle())).AsVector();
        }

        Vector128<int> isInside = Vector128.LessThan(Vector128<int>.Indices, Vector128.Create(left));
        return Avx.ConvertToVector256Double(Avx.MaskLoad(source, isInside.AsSingle())).AsVector();
    }

    /// <summary>Writes up to <see cref="Doubles"/> floats, as many as there is room left for.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void StoreNarrowed(Vector<double> value, float* destination, int left)
    {
        if (left >= Doubles)
        {
            StoreNarrowed(value, destination);
        }
        else if (Floats == 4 || left == 1)
        {
            *destination = (float)value.ToScalar();
        }
        else if (Floats == 16)
        {
            Vector256<float> narrow = Avx512F.ConvertToVector256Single(value.AsVector512());
            if (left >= 4)
            {
                narrow.GetLower().Store(destination);
            }

            StoreFew(left >= 4 ? narrow.GetUpper() : narrow.GetLower(), destination + (left & 4), left & 3);
        }
        else
        {
            StoreFew(Avx.ConvertToVector128Single(value.AsVector256()), destination, left);
        }
    }

    /// <summary>Each lane moves down by one, and lane 0 to the top.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> RotateDown(Vector<double> a)
    {
        if (Floats == 16)
        {
            return Vector512.Shuffle(a.AsVector512(), Vector512.Create(1, 2, 3, 4, 5, 6, 7, 0)).AsVector();
        }

        return Floats == 8
            ? Avx2.Permute4x64(a.AsVector256(), 0b00_11_10_01).AsVector()
            : Vector128.Shuffle(a.AsVector128(), Vector128.Create(1, 0)).AsVector();
    }

    /// <summary>Reads <see cref="Floats"/> 16-bit integers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> LoadInt16(short* source) =>
        Vector.ConvertToSingle(
            Floats == 16 ? Avx512F.ConvertToVector512Int32(Vector256.Load(source)).AsVector()
            : Floats == 8 ? Avx2.ConvertToVector256Int32(source).AsVector()
            : Vector128
                .WidenLower(Vector128.CreateScalarUnsafe(Unsafe.ReadUnaligned<long>(source)).AsInt16())
                .AsVector()
        );

    /// <summary>
    /// Reads <see cref="Floats"/> little-endian 24-bit integers, touching four bytes more than they fill.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<int> LoadInt24(byte* source)
    {
        if (Floats == 16)
        {
            return Vector512
                    .Create(
                        Vector256.Create(Four(source), Four(source + 12)),
                        Vector256.Create(Four(source + 24), Four(source + 36))
                    )
                    .AsVector() >> 8;
        }

        return (Floats == 8 ? Vector256.Create(Four(source), Four(source + 12)).AsVector() : Four(source).AsVector())
            >> 8;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Vector128<int> Four(byte* p) =>
            Vector128
                .Shuffle(Vector128.Load(p), Vector128.Create((byte)0, 0, 1, 2, 3, 3, 4, 5, 6, 6, 7, 8, 9, 9, 10, 11))
                .AsInt32();
    }

    /// <summary>
    /// 0 in place of a state too small ever to reach a float. Left to decay, it would turn denormal and slow.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Flushed(Vector<double> state) =>
        Vector.AndNot(state, Vector.LessThan<double>(Vector.Abs(state), new Vector<double>(1e-100)));

    /// <summary>a b + c, fused where the CPU can.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> MulAdd(Vector<float> a, Vector<float> b, Vector<float> c) =>
        Vector.MultiplyAddEstimate(a, b, c);

    /// <summary>a b + c, fused where the CPU can.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> MulAdd(Vector<double> a, Vector<double> b, Vector<double> c) =>
        Vector.MultiplyAddEstimate(a, b, c);

    /// <summary>
    /// c - a b, fused where the CPU can. The compiler would spend an instruction on a vector's negation.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> MulSub(Vector<float> a, Vector<float> b, Vector<float> c)
    {
        if (Floats == 16)
        {
            return Avx512F.FusedMultiplyAddNegated(a.AsVector512(), b.AsVector512(), c.AsVector512()).AsVector();
        }

        return Floats == 8 && Fma.IsSupported
            ? Fma.MultiplyAddNegated(a.AsVector256(), b.AsVector256(), c.AsVector256()).AsVector()
            : c - (a * b);
    }

    // Up to three floats. A masked store is slow on many CPUs.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StoreFew(Vector128<float> values, float* destination, int count)
    {
        if (count >= 2)
        {
            Unsafe.WriteUnaligned(destination, values.AsDouble().ToScalar());
        }

        if (count == 1)
        {
            destination[0] = values.ToScalar();
        }
        else if (count == 3)
        {
            destination[2] = values.GetElement(2);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void ZipWithinFours(Vector<float> a, Vector<float> b, out Vector<float> low, out Vector<float> high)
    {
        if (Floats == 16)
        {
            low = Avx512F.UnpackLow(a.AsVector512(), b.AsVector512()).AsVector();
            high = Avx512F.UnpackHigh(a.AsVector512(), b.AsVector512()).AsVector();
        }
        else if (Floats == 8)
        {
            low = Avx.UnpackLow(a.AsVector256(), b.AsVector256()).AsVector();
            high = Avx.UnpackHigh(a.AsVector256(), b.AsVector256()).AsVector();
        }
        else
        {
            (low, high) = Zip(a, b);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Pick(Vector<float> a, Vector<float> b, Vector512<int> lanes) =>
        Avx512F.PermuteVar16x32x2(a.AsVector512(), lanes, b.AsVector512()).AsVector();
}
