from .writing import write_csv as write_csv
