using System.Runtime.InteropServices;

namespace EmgCore;

/// <summary>
/// Owns the working buffers of one object and its parts: native, 64-byte aligned and zeroed. Native memory keeps
/// creation from starting a collection, and zeroing touches every page, so processing meets no page fault.
/// </summary>
internal sealed unsafe class Arena : IDisposable
{
    private const int Alignment = 64;
    private static long s_liveBytes;
    private Block* _newest;

    ~Arena() => Free();

    /// <summary>Bytes held by all arenas of the process.</summary>
    public static long LiveBytes => Interlocked.Read(ref s_liveBytes);

    public bool IsDisposed { get; private set; }

    /// <summary>
    /// A zeroed buffer, followed by at least one spare vector so that a kernel may run past a ragged end.
    /// A failure frees the whole arena, so a constructor that fails here leaks nothing.
    /// </summary>
    public T* Allocate<T>(long count)
        where T : unmanaged
    {
        double wanted = (double)count * sizeof(T);
        long bytes = 0;
        Block* block = null;
        if (MachineMemory.CanHold(wanted, out long available))
        {
            bytes = (((long)wanted + Alignment - 1) / Alignment * Alignment) + (2 * Alignment);
            block = TryAllocate(bytes);
        }

        if (block is null)
        {
            Dispose();
            throw MachineMemory.Refusal(wanted, bytes == 0 ? available : null);
        }

        NativeMemory.Clear(block, (nuint)bytes);
        *block = new Block { Older = _newest, Bytes = bytes };
        _newest = block;
        Interlocked.Add(ref s_liveBytes, bytes);
        return (T*)((byte*)block + Alignment);
    }

    public Span<T> AllocateSpan<T>(int count)
        where T : unmanaged => new(Allocate<T>(count), count);

    public void Dispose()
    {
        Free();
        GC.SuppressFinalize(this);
    }

    private static Block* TryAllocate(long bytes)
    {
        try
        {
            return (Block*)NativeMemory.AlignedAlloc((nuint)bytes, Alignment);
        }
        catch (OutOfMemoryException)
        {
            return null;
        }
    }

    private void Free()
    {
        IsDisposed = true;
        while (_newest is not null)
        {
            Block* block = _newest;
            _newest = block->Older;
            Interlocked.Add(ref s_liveBytes, -block->Bytes);
            NativeMemory.AlignedFree(block);
        }
    }

    private struct Block
    {
        public Block* Older;
        public long Bytes;
    }
}
