import { widget } from "../shared/widget";
import { KEYS, type Traits } from "./state";
import { mountExplorer } from "./view";

export default widget<Traits>([...KEYS], mountExplorer);
