load Arithmetic.vm,
output-file Arithmetic.out,
compare-to Arithmetic.cmp;

set RAM[0] 256,

repeat 31 {
    vmstep;
}

output-list RAM[0]%D2.6.2 RAM[256]%D2.6.2 RAM[257]%D2.6.2 RAM[258]%D2.6.2 RAM[259]%D2.6.2 RAM[260]%D2.6.2 RAM[261]%D2.6.2 RAM[262]%D2.6.2;
output;
output-list RAM[263]%D2.6.2 RAM[264]%D2.6.2 RAM[265]%D2.6.2 RAM[266]%D2.6.2;
output;
