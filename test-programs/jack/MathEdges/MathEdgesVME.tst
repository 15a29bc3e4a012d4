load,
output-file MathEdges.out,
compare-to MathEdges.cmp;

set RAM[8002] 77,
set RAM[8006] 77,
set RAM[8011] 77,
set RAM[8014] 77,

repeat 1000000 {
    vmstep;
}

output-list RAM[8000]%D2.6.2 RAM[8001]%D2.6.2 RAM[8002]%D2.6.2 RAM[8003]%D2.6.2 RAM[8004]%D2.6.2 RAM[8005]%D2.6.2 RAM[8006]%D2.6.2 RAM[8007]%D2.6.2;
output;
output-list RAM[8008]%D2.6.2 RAM[8009]%D2.6.2 RAM[8010]%D2.6.2 RAM[8011]%D2.6.2 RAM[8012]%D2.6.2 RAM[8013]%D2.6.2 RAM[8014]%D2.6.2 RAM[8015]%D2.6.2;
output;
output-list RAM[8016]%D2.6.2 RAM[8017]%D2.6.2 RAM[8018]%D2.6.2 RAM[8019]%D2.6.2;
output;
