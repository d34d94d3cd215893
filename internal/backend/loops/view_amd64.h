// CORNER gives the address of a view's first entry, and its row stride in bytes.
#define CORNER(base, v, corner, stride) \
	MOVQ view_Off(v), corner; LEAQ (base)(corner*8), corner; \
	MOVQ view_RowStride(v), stride; SHLQ $3, stride

// PANEL loads the arguments of a sweep. DI: a row. SI, DX: its entries in the two columns.
// R8: the stride. CX: rows left.
#define PANEL \
	MOVQ w+0(FP), AX; MOVQ panel+8(FP), BX; CORNER(AX, BX, DI, R8); MOVQ view_Rows(BX), CX; \
	MOVQ last+16(FP), SI; MOVQ next+24(FP), DX; MOVQ shares+32(FP), AX; MOVQ dots+40(FP), BX
