load,
output-file Frames.out,
compare-to Frames.cmp;

set RAM[3002] -1,

repeat 200 {
    vmstep;
}

output-list RAM[3]%D2.6.2 RAM[4]%D2.6.2 RAM[11]%D2.6.2 RAM[12]%D2.6.2 RAM[3000]%D2.6.2 RAM[3001]%D2.6.2 RAM[3002]%D2.6.2 RAM[3003]%D2.6.2;
output;
