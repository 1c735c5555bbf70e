import { widget } from "../shared/widget";
import { KEYS, type Traits } from "./state";
import { mountComparison } from "./view";

export default widget<Traits>([...KEYS], mountComparison);
