from .cells import LoadedTable as LoadedTable, is_blank as is_blank, is_total as is_total
from .hints import TableHints as TableHints
from .nasa_ames import AmesFile as AmesFile
from .opening import Stacking as Stacking, UnreadTable as UnreadTable, open_tables as open_tables
from .writing import write_csv as write_csv
