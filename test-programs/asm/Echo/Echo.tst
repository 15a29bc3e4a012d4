load Echo.asm,
output-file Echo.out,
compare-to Echo.cmp,
output-list RAM[100]%D2.6.2 RAM[101]%X3.4.3 RAM[102]%B1.16.1;

set RAM[24576] 72;
while RAM[100] = 0 { ticktock; }
output;

set RAM[24576] 0;
repeat 20 { ticktock; }
set RAM[24576] %X8C;
repeat 1000 { ticktock; }
output;
