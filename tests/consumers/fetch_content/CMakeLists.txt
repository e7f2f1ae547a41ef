cmake_minimum_required(VERSION 3.16)
project(consumer C)

include(FetchContent)
FetchContent_Declare(bddsmith GIT_REPOSITORY file://${CHECKOUT} GIT_TAG main)
FetchContent_MakeAvailable(bddsmith)
include(../programs.cmake)
