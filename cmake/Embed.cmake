# sagitta_embed(<file> <header>): makes a header in the generated folder that is the file's text as
# a C++ string literal.
function(sagitta_embed file header)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
  file(READ ${file} text)
  file(CONFIGURE OUTPUT ${SAGITTA_GENERATED}/${header} CONTENT "R\"embedded(@text@)embedded\"" @ONLY)
endfunction()
