// push constant 9
@9
D=A
@SP
AM=M+1
A=A-1
M=D
// push constant 4
@4
D=A
@SP
AM=M+1
A=A-1
M=D
// sub
@SP
AM=M-1
D=M
A=A-1
M=D-M
