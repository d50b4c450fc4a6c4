#!/usr/bin/env bash
# Builds vkfft-vulkan and vkfft-opencl from Debian's packages. It runs in the benchmark's output folder, and builds beside itself.
set -euo pipefail
cd "$(dirname "$0")"
[[ vkfft-vulkan -nt vkfft_peer.cpp && vkfft-opencl -nt vkfft_peer.cpp ]] && exit 0

bash install-packages.sh g++ libfftw3-dev libvkfft-dev libvulkan-dev glslang-dev spirv-tools ocl-icd-opencl-dev >&2
g++ -w -DVKFFT_BACKEND=3 vkfft_peer.cpp -o vkfft-opencl -lOpenCL -lfftw3

# Debian's VkFFT predates the nine mesh-shader limits that its glslang expects.
sed 's|/\* .maxMeshViewCountNV = \*/ 4,|& 1, 1, 1, 1, 1, 1, 1, 1, 1,|' /usr/include/vkFFT.h >vkFFT.h
g++ -w -DVKFFT_BACKEND=0 -I. -I/usr/include/glslang/Include vkfft_peer.cpp -o vkfft-vulkan -lvulkan -lfftw3 \
    -Wl,--start-group -lglslang -lSPIRV -lMachineIndependent -lGenericCodeGen -lOSDependent -lOGLCompiler \
    -lSPIRV-Tools-opt -lSPIRV-Tools -Wl,--end-group -lpthread
