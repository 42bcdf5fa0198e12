cmake_minimum_required(VERSION 3.18)
project(gr-commexam LANGUAGES NONE)
enable_testing()

# GNU Radio's interpreter is often not the first python3 on PATH. Name another, such as that of a
# venv with a current Numba, with -DPYTHON_EXECUTABLE=...
if(NOT PYTHON_EXECUTABLE)
    string(REPLACE ":" ";" folders "$ENV{PATH}:/usr/bin")
    foreach(folder IN LISTS folders)
        execute_process(COMMAND ${folder}/python3 -c "import gnuradio.gr"
                        RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)
        if(NOT failed)
            set(PYTHON_EXECUTABLE ${folder}/python3 CACHE FILEPATH "A Python that has GNU Radio")
            break()
        endif()
    endforeach()
endif()
if(NOT PYTHON_EXECUTABLE)
    message(FATAL_ERROR "No python3 on PATH imports GNU Radio: install 3.10, or set PYTHON_EXECUTABLE")
endif()

execute_process(
    COMMAND ${PYTHON_EXECUTABLE} ${PROJECT_SOURCE_DIR}/cmake/inspect_python.py ${CMAKE_INSTALL_PREFIX}
    OUTPUT_VARIABLE python_dir OUTPUT_STRIP_TRAILING_WHITESPACE
    ERROR_VARIABLE advice RESULT_VARIABLE failed)
if(failed)
    message(FATAL_ERROR "${advice}")
elseif(advice)
    message(WARNING "${advice}")
endif()
if(NOT GR_PYTHON_DIR)
    set(GR_PYTHON_DIR ${python_dir})
endif()
get_filename_component(modules ${GR_PYTHON_DIR} ABSOLUTE BASE_DIR ${CMAKE_INSTALL_PREFIX})

configure_file(cmake/commexam.in commexam @ONLY)
install(PROGRAMS ${PROJECT_BINARY_DIR}/commexam DESTINATION bin)
install(DIRECTORY python/commexam DESTINATION ${GR_PYTHON_DIR}/gnuradio
        FILES_MATCHING PATTERN "*.py" PATTERN "*.pyi" PATTERN py.typed PATTERN "*.json"
        PATTERN __pycache__ EXCLUDE)
install(DIRECTORY grc/ DESTINATION share/gnuradio/grc/blocks FILES_MATCHING PATTERN "*.yml")
install(DIRECTORY examples/ DESTINATION share/gnuradio/examples/commexam
        USE_SOURCE_PERMISSIONS PATTERN __pycache__ EXCLUDE)

configure_file(cmake/uninstall.cmake.in uninstall.cmake @ONLY)
add_custom_target(uninstall ${CMAKE_COMMAND} -P ${PROJECT_BINARY_DIR}/uninstall.cmake)

# The tests run on the sources, before they are installed.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/python/gnuradio)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/python/commexam ${PROJECT_BINARY_DIR}/python/gnuradio/commexam
     SYMBOLIC)
add_test(NAME demo COMMAND ${PYTHON_EXECUTABLE} -m gnuradio.commexam demo)
add_test(NAME blocks COMMAND ${PYTHON_EXECUTABLE} ${PROJECT_SOURCE_DIR}/examples/qam_over_awgn.py)
set_tests_properties(demo blocks PROPERTIES
                     ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/python:$ENV{PYTHONPATH}")
