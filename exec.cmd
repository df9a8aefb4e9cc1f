@rem npm scripts begin with exec, so that signals reach Node and not a shell. Windows has no exec, and finds this.
@%*
