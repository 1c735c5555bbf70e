import { LabIcon } from "@jupyterlab/ui-components";

/** A histogram, which tells a file's review from its other tabs. The class follows the theme. */
export const reviewIcon = new LabIcon({
  name: "knuth-widget:review",
  svgstr: `<svg xmlns="http://www.w3.org/2000/svg" width="16" viewBox="0 0 16 16">
    <path class="jp-icon-brand1 jp-icon-selectable" fill="#1976d2"
      d="M1 9h2.75v5H1zM4.75 2H7.5v12H4.75zM8.5 6h2.75v8H8.5zM12.25 11H15v3h-2.75z"/></svg>`,
});
