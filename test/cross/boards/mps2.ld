/* The code is in the 4 MiB at 0. Data and stack share the 4 MiB at 0x20000000. */
SECTIONS {
    .text 0 : { LONG(0x20400000) KEEP(*(.vectors)) *(.text .text.* .rodata .rodata.*) }
    .ARM.exidx : { *(.ARM.exidx*) }
    .data 0x20000000 : { *(.data .data.*) }
    .bss : { *(.bss .bss.* COMMON) }
}
