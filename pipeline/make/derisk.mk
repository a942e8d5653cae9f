.DELETE_ON_ERROR:
quote = '$(subst ','\'',$1)'
FORCE:
