from .cells import LoadedTable as LoadedTable
from .hints import TableHints as TableHints
from .opening import UnreadTable as UnreadTable, open_tables as open_tables
from .writing import write_csv as write_csv
