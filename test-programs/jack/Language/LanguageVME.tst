load,
output-file Language.out,
compare-to Language.cmp;

repeat 1000000 {
    vmstep;
}

output-list RAM[8000]%D2.6.2 RAM[8001]%D2.6.2 RAM[8002]%D2.6.2 RAM[8003]%D2.6.2 RAM[8004]%D2.6.2 RAM[8005]%D2.6.2 RAM[8006]%D2.6.2;
output;
