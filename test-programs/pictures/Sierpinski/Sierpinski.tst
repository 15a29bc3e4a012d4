load Sierpinski.asm,
output-file Sierpinski.out,
compare-to Sierpinski.cmp;

repeat 3000000 {
    ticktock;
}

output-list RAM[16384]%D2.6.2 RAM[16400]%D2.6.2 RAM[17000]%D2.6.2 RAM[18111]%D2.6.2 RAM[19999]%D2.6.2 RAM[20496]%D2.6.2 RAM[22222]%D2.6.2 RAM[24575]%D2.6.2;
output;
