// @ts-check
// Each script by the name that a part in views/ gives it.
import { render as map } from "../map/frame.js";
import { render as options } from "../map/options.js";
import { render as action } from "../widgets/action.js";
import { render as address } from "../widgets/address.js";
import { render as chart } from "../widgets/chart.js";
import { render as finder } from "../widgets/finder.js";
import { render as keeper } from "../widgets/keeper.js";
import { render as level } from "../widgets/level.js";
import { render as menu } from "../widgets/menu.js";
import { render as presenter } from "../widgets/presenter.js";
import { render as segments } from "../widgets/segments.js";
import { render as slider } from "../widgets/slider.js";
import { render as table } from "../widgets/table.js";
import { render as text } from "../widgets/text.js";
import { render as diagnostics } from "../work/diagnostics.js";
import { render as exportMenu } from "../work/export_menu.js";
import { render as fitPanel } from "../work/fit_panel.js";

export const SCRIPTS = {
  ...{ map, options, action, address, chart, finder, keeper, level, menu, presenter },
  ...{ segments, slider, table, text, diagnostics, exportMenu, fitPanel },
};
