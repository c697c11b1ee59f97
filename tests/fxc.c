/* Compiles one HLSL file with Microsoft's FXC, with the flags that wgpu uses on DX12. See other-systems.sh.
 * Usage: fxc FILE ENTRY */
#include <windows.h>

#include <d3dcompiler.h>
#include <stdio.h>

int main(int argc, char **argv) {
    wchar_t path[MAX_PATH];
    if (argc != 3 || !MultiByteToWideChar(CP_ACP, 0, argv[1], -1, path, MAX_PATH)) {
        fputs("usage: fxc FILE ENTRY\n", stderr);
        return 2;
    }
    ID3DBlob *code = NULL;
    ID3DBlob *messages = NULL;
    if (SUCCEEDED(D3DCompileFromFile(path, NULL, NULL, argv[2], "cs_5_1", D3DCOMPILE_ENABLE_STRICTNESS, 0, &code, &messages))) {
        return 0;
    }
    fprintf(stderr, "FXC refuses %s\n%s", argv[1], messages ? (char *)messages->lpVtbl->GetBufferPointer(messages) : "");
    return 1;
}
