/* Joins the compiled C# and its runtime into the one object of a static library, so that a host needs no linker options. */
SECTIONS
{
    /* The runtime finds these three by their bounds. A linker would supply those, but with --gc-sections lld and gold
     * drop what is reached only in that way. */
    .text.emgcore.managed 0 :
    {
        __start___managedcode = .; KEEP(*(__managedcode)) __stop___managedcode = .;
        KEEP(*(.dotnet_eh_table)) /* which gold would drop too, as only .eh_frame points to it */
    }
    .text.emgcore.unbox 0 : { __start___unbox = .; KEEP(*(__unbox)) __stop___unbox = .; }
    .data.emgcore.modules 0 : { __start___modules = .; KEEP(*(__modules)) __stop___modules = .; }

    /* The runtime walks the stack by these tables. */
    .eh_frame 0 : { KEEP(*(.eh_frame)) }

    /* Our constructors run before any of the host's, whose priorities start at 101. */
    .init_array.00100 0 : { KEEP(*(SORT_BY_INIT_PRIORITY(.init_array.*))) KEEP(*(.init_array)) }
}
