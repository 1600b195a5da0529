"""The hooks by which a model steers its own restarts."""

from fzn_tree.model.kinds.constraint import Constraint


class RestartHook(Constraint):
    signatures = """
        fzn_on_restart_status(vint) on_restart.status
        fzn_on_restart_complete(lit) on_restart.complete
        fzn_on_restart_sol_bool(vbool vbool) on_restart.solution
        fzn_on_restart_sol_int(vint vint) on_restart.solution
        fzn_on_restart_sol_float(vfloat vfloat) on_restart.solution
        fzn_on_restart_last_val_bool(vbool vbool) on_restart.last_value
        fzn_on_restart_last_val_int(vint vint) on_restart.last_value
        fzn_on_restart_last_val_float(vfloat vfloat) on_restart.last_value
        fzn_on_restart_uniform_int(int int vint) on_restart.uniform
        fzn_on_restart_uniform_float(float float vfloat) on_restart.uniform
    """
