load Double.asm, compare-to Double.cmp, output-list RAM[0]%D1.6.1 RAM[1]%D1.6.1;
set RAM[0] 21,
repeat 20 { ticktock; }
output;
