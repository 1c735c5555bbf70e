"use strict";(self.rspackChunkknuth_widget=self.rspackChunkknuth_widget||[]).push([[0],{19(e,a,t){var r=t(20),o=t.n(r),n=t(21),i=(t.n(n))()(o());i.push([e.id,`/* src/tab.css */
.kw-lab {
  display: flex;
  flex-direction: column;
  overflow-y: auto;
  outline: none;
  background: var(--jp-layout-color0);
  color: var(--jp-ui-font-color1);
  font: var(--jp-ui-font-size1) / 1.45 var(--jp-ui-font-family);
}
[data-jp-theme-light=false] .kw-lab {
  color-scheme: dark;
}
.kw-lab > [hidden][hidden],
.kw-lab-options > [hidden],
.kw-lab-reference > [hidden] {
  display: none;
}
.kw-lab-bar,
.kw-lab-notice,
.kw-lab-options,
.kw-lab-refusal {
  display: flex;
  flex: none;
  flex-wrap: wrap;
  align-items: center;
  gap: 4px 12px;
  margin: 0;
  padding: 6px 16px;
  border-bottom: 1px solid var(--jp-border-color2);
}
.kw-lab-bar {
  gap: 0 8px;
  padding: 2px 8px;
  background: var(--jp-layout-color1);
}
.kw-lab-actions {
  display: flex;
  flex-wrap: wrap;
  gap: 0 6px;
}
.kw-lab-reference {
  display: flex;
  align-items: center;
  min-width: 0;
  margin-right: auto;
}
.kw-lab-reference span {
  padding-inline: 9px 6px;
  font-weight: 600;
  overflow: hidden;
  text-overflow: ellipsis;
  white-space: nowrap;
}
:is(.kw-lab-bar, .kw-lab-notice, .kw-lab-options, .kw-lab-refusal) :is(button, input, select) {
  box-sizing: border-box;
  height: 26px;
  padding: 0 8px;
  border: 1px solid var(--jp-border-color0);
  border-radius: 4px;
  background: var(--jp-layout-color1);
  color: inherit;
  font: inherit;
  white-space: nowrap;
}
:is(.kw-lab-bar, .kw-lab-notice, .kw-lab-options, .kw-lab-refusal) :is(button, input, select):focus-visible {
  outline: 2px solid var(--jp-brand-color1);
  outline-offset: -1px;
}
:is(.kw-lab-bar, .kw-lab-notice, .kw-lab-options, .kw-lab-refusal) :is(button, input, select)::placeholder {
  color: var(--jp-ui-font-color2);
}
:is(.kw-lab-bar, .kw-lab-notice, .kw-lab-options, .kw-lab-refusal) :is(button, input, select):is(button):enabled:hover {
  background: var(--jp-layout-color2);
  cursor: pointer;
}
:is(.kw-lab-bar, .kw-lab-notice, .kw-lab-options, .kw-lab-refusal) :is(button, input, select):disabled {
  color: var(--jp-ui-font-color3);
}
.kw-lab .kw-lab-bar button {
  border-color: transparent;
}
.kw-lab-bar [aria-expanded]::after {
  display: inline-block;
  width: 5px;
  height: 5px;
  margin-left: 7px;
  border: solid;
  border-width: 0 1.5px 1.5px 0;
  content: "";
  transform: translateY(-3px) rotate(45deg);
}
.kw-lab-bar [aria-expanded=true]::after {
  transform: rotate(225deg);
}
.kw-lab-options {
  display: grid;
  grid-template-columns: repeat(auto-fill, minmax(104px, 1fr));
  align-items: end;
  gap: 6px 10px;
  padding-bottom: 10px;
}
.kw-lab-options label > * {
  display: block;
  width: 100%;
}
.kw-lab-options label > span {
  margin-bottom: 2px;
  color: var(--jp-ui-font-color2);
  font-size: 12px;
}
.kw-lab-kept {
  display: flex;
  flex-wrap: wrap;
  grid-column: 1 / -1;
  align-items: center;
  gap: 4px 6px;
}
.kw-lab-kept > span {
  color: var(--jp-ui-font-color2);
  font-size: 12px;
}
.kw-lab-record label {
  display: flex;
  flex: 1 1 320px;
  flex-wrap: wrap;
  align-items: center;
  gap: 4px 12px;
}
.kw-lab-record input {
  flex: 1 1 220px;
}
.kw-lab form .kw-lab-main.kw-lab-main {
  border-color: var(--jp-brand-color1);
  font-weight: 600;
}
.kw-lab-notice > [role=status],
.kw-lab-refusal {
  min-width: 0;
  overflow-wrap: anywhere;
  white-space: pre-line;
}
.kw-lab-notice[data-tone=warning],
.kw-lab-refusal {
  background: color-mix(in srgb, var(--jp-warn-color1) 12%, transparent);
  box-shadow: inset 3px 0 var(--jp-warn-color1);
}
.kw-lab-refusal {
  display: block;
  padding-block: 8px;
  line-height: 28px;
}
.kw-lab-kept button,
.kw-lab-refusal button {
  max-width: 100%;
  overflow: hidden;
  text-overflow: ellipsis;
}
.kw-lab-notice[data-tone=busy] > [role=status] {
  flex: 0 1 22em;
  overflow: hidden;
  text-overflow: ellipsis;
  white-space: nowrap;
}
.kw-lab-notice progress {
  flex: 0 1 160px;
  accent-color: var(--jp-brand-color1);
}
.kw-lab-review {
  flex: 1 0 160px;
  min-height: 0;
  padding: 4px;
  overflow: auto;
}
.kw-lab-review .kw .kw-findings .kw-lab-remedy.kw-lab-remedy {
  display: inline-block;
  max-width: 100%;
  height: 22px;
  min-height: 0;
  margin: 1px 0;
  padding: 0 6px;
  overflow: hidden;
  text-overflow: ellipsis;
  vertical-align: middle;
}
`,""]),t.d(a,{},{A:i})},21(e){e.exports=function(e){var a=[];return a.toString=function(){return this.map(function(a){var t="",r=void 0!==a[5];return a[4]&&(t+="@supports (".concat(a[4],") {")),a[2]&&(t+="@media ".concat(a[2]," {")),r&&(t+="@layer".concat(a[5].length>0?" ".concat(a[5]):""," {")),t+=e(a),r&&(t+="}"),a[2]&&(t+="}"),a[4]&&(t+="}"),t}).join("")},a.i=function(e,t,r,o,n){"string"==typeof e&&(e=[[null,e,void 0]]);var i={};if(r)for(var l=0;l<this.length;l++){var p=this[l][0];null!=p&&(i[p]=!0)}for(var s=0;s<e.length;s++){var c=[].concat(e[s]);r&&i[c[0]]||(void 0!==n&&(void 0===c[5]||(c[1]="@layer".concat(c[5].length>0?" ".concat(c[5]):""," {").concat(c[1],"}")),c[5]=n),t&&(c[2]&&(c[1]="@media ".concat(c[2]," {").concat(c[1],"}")),c[2]=t),o&&(c[4]?(c[1]="@supports (".concat(c[4],") {").concat(c[1],"}"),c[4]=o):c[4]="".concat(o)),a.push(c))}},a}},20(e){e.exports=function(e){return e[1]}},12(e,a,t){t.r(a);var r=t(13),o=t.n(r),n=t(14),i=t.n(n),l=t(15),p=t.n(l),s=t(16),c=t.n(s),d=t(17),u=t.n(d),b=t(18),f=t.n(b),w=t(19),x={};x.styleTagTransform=f(),x.setAttributes=c(),x.insert=p().bind(null,"head"),x.domAPI=i(),x.insertStyleElement=u(),o()(w.A,x);let k=w.A&&w.A.locals?w.A.locals:void 0;t.d(a,{},{default:k})},13(e){var a=[];function t(e){for(var t=-1,r=0;r<a.length;r++)if(a[r].identifier===e){t=r;break}return t}function r(e,r){for(var o={},n=[],i=0;i<e.length;i++){var l=e[i],p=r.base?l[0]+r.base:l[0],s=o[p]||0,c="".concat(p," ").concat(s);o[p]=s+1;var d=t(c),u={css:l[1],media:l[2],sourceMap:l[3],supports:l[4],layer:l[5]};if(-1!==d)a[d].references++,a[d].updater(u);else{var b=function(e,a){var t=a.domAPI(a);return t.update(e),function(a){a?(a.css!==e.css||a.media!==e.media||a.sourceMap!==e.sourceMap||a.supports!==e.supports||a.layer!==e.layer)&&t.update(e=a):t.remove()}}(u,r);r.byIndex=i,a.splice(i,0,{identifier:c,updater:b,references:1})}n.push(c)}return n}e.exports=function(e,o){var n=r(e=e||[],o=o||{});return function(e){e=e||[];for(var i=0;i<n.length;i++){var l=t(n[i]);a[l].references--}for(var p=r(e,o),s=0;s<n.length;s++){var c=t(n[s]);0===a[c].references&&(a[c].updater(),a.splice(c,1))}n=p}}},15(e){var a={};e.exports=function(e,t){var r=function(e){if(void 0===a[e]){var t=document.querySelector(e);if(window.HTMLIFrameElement&&t instanceof window.HTMLIFrameElement)try{t=t.contentDocument.head}catch(e){t=null}a[e]=t}return a[e]}(e);if(!r)throw Error("Couldn't find a style target. This probably means that the value for the 'insert' parameter is invalid.");r.appendChild(t)}},17(e){e.exports=function(e){var a=document.createElement("style");return e.setAttributes(a,e.attributes),e.insert(a,e.options),a}},16(e,a,t){e.exports=function(e){var a=t.nc;a&&e.setAttribute("nonce",a)}},14(e){e.exports=function(e){if("u"<typeof document)return{update:function(){},remove:function(){}};var a=e.insertStyleElement(e);return{update:function(t){var r,o,n;r="",t.supports&&(r+="@supports (".concat(t.supports,") {")),t.media&&(r+="@media ".concat(t.media," {")),(o=void 0!==t.layer)&&(r+="@layer".concat(t.layer.length>0?" ".concat(t.layer):""," {")),r+=t.css,o&&(r+="}"),t.media&&(r+="}"),t.supports&&(r+="}"),(n=t.sourceMap)&&"u">typeof btoa&&(r+="\n/*# sourceMappingURL=data:application/json;base64,".concat(btoa(unescape(encodeURIComponent(JSON.stringify(n))))," */")),e.styleTagTransform(r,a,e.options)},remove:function(){var e;null===(e=a).parentNode||e.parentNode.removeChild(e)}}}},18(e){e.exports=function(e,a){if(a.styleSheet)a.styleSheet.cssText=e;else{for(;a.firstChild;)a.removeChild(a.firstChild);a.appendChild(document.createTextNode(e))}}}}]);