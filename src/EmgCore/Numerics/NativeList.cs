namespace EmgCore;

/// <summary>A list that grows with a recording. The C library's collected heap is too small for one.</summary>
internal sealed unsafe class NativeList<T> : IDisposable
    where T : unmanaged
{
    private const int FirstCapacity = 64;

    private Arena? _memory;
    private T* _items;
    private int _capacity;

    public int Count { get; private set; }

    /// <summary>Valid until the next item is added.</summary>
    public Span<T> Items => new(_items, Count);

    public void Add(in T item)
    {
        if (Count == _capacity)
        {
            Grow();
        }

        _items[Count++] = item;
    }

    public void Dispose() => _memory?.Dispose();

    private void Grow()
    {
        int capacity = checked(Math.Max(FirstCapacity, 2 * _capacity));
        var memory = new Arena();
        T* items = memory.Allocate<T>(capacity);
        Items.CopyTo(new Span<T>(items, capacity));
        _memory?.Dispose();
        _memory = memory;
        _items = items;
        _capacity = capacity;
    }
}
