# simuPOP's CMakeLists.txt lists ten variants of one C++ module, and each takes minutes to compile.
# The pipeline loads only `baop` (binary alleles, optimised), so cut the list whenever it is set.
function(keep_only_baop variable access)
  if(access STREQUAL "MODIFIED_ACCESS")
    set(${variable} baop PARENT_SCOPE)
  endif()
endfunction()

variable_watch(MODULE_VARIANT_NAMES keep_only_baop)
