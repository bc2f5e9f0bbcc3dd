// PySpark orders the arguments of these functions otherwise than SQL does, so they replace the generated forms.

export {}
