/* Lets a long call of Fortran hear Ctrl-C. The exception is raised when the call returns. */
#include <Python.h>

void check_signals_(int *raised)
{
    PyGILState_STATE state = PyGILState_Ensure();

    *raised = PyErr_Occurred() != NULL || PyErr_CheckSignals() != 0;
    PyGILState_Release(state);
}
