"use strict";(self.rspackChunkknuth_widget=self.rspackChunkknuth_widget||[]).push([[0],{18(e,t,a){var r=a(19),o=a.n(r),n=a(20),i=(a.n(n))()(o());i.push([e.id,`/* src/tab.css */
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
.kw-lab-reference[hidden][hidden] {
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
  padding-left: 8px;
}
.kw-lab-reference span {
  overflow: hidden;
  text-overflow: ellipsis;
  white-space: nowrap;
}
.kw-lab-bar > :has(+ .kw-lab-reference[hidden]),
.kw-lab-reference {
  margin-right: auto;
}
:is(.kw-lab-bar, .kw-lab-notice, .kw-lab-options) :is(button, input, select) {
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
:is(.kw-lab-bar, .kw-lab-notice, .kw-lab-options) :is(button, input, select):focus-visible {
  outline: 2px solid var(--jp-brand-color1);
  outline-offset: -1px;
}
:is(.kw-lab-bar, .kw-lab-notice, .kw-lab-options) :is(button, input, select)::placeholder {
  color: var(--jp-ui-font-color2);
}
:is(.kw-lab-bar, .kw-lab-notice, .kw-lab-options) :is(button, input, select):is(button):enabled:hover {
  background: var(--jp-layout-color2);
  cursor: pointer;
}
:is(.kw-lab-bar, .kw-lab-notice, .kw-lab-options) :is(button, input, select):disabled {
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
  grid-template-columns: repeat(auto-fill, minmax(112px, 1fr));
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
.kw-lab .kw-lab-options .kw-lab-main.kw-lab-main {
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
  padding-block: 10px;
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
.kw-lab-review .kw .kw-gone-notice.kw-gone-notice {
  display: none;
}
`,""]),a.d(t,{},{A:i})},20(e){e.exports=function(e){var t=[];return t.toString=function(){return this.map(function(t){var a="",r=void 0!==t[5];return t[4]&&(a+="@supports (".concat(t[4],") {")),t[2]&&(a+="@media ".concat(t[2]," {")),r&&(a+="@layer".concat(t[5].length>0?" ".concat(t[5]):""," {")),a+=e(t),r&&(a+="}"),t[2]&&(a+="}"),t[4]&&(a+="}"),a}).join("")},t.i=function(e,a,r,o,n){"string"==typeof e&&(e=[[null,e,void 0]]);var i={};if(r)for(var l=0;l<this.length;l++){var s=this[l][0];null!=s&&(i[s]=!0)}for(var p=0;p<e.length;p++){var c=[].concat(e[p]);r&&i[c[0]]||(void 0!==n&&(void 0===c[5]||(c[1]="@layer".concat(c[5].length>0?" ".concat(c[5]):""," {").concat(c[1],"}")),c[5]=n),a&&(c[2]&&(c[1]="@media ".concat(c[2]," {").concat(c[1],"}")),c[2]=a),o&&(c[4]?(c[1]="@supports (".concat(c[4],") {").concat(c[1],"}"),c[4]=o):c[4]="".concat(o)),t.push(c))}},t}},19(e){e.exports=function(e){return e[1]}},11(e,t,a){a.r(t);var r=a(12),o=a.n(r),n=a(13),i=a.n(n),l=a(14),s=a.n(l),p=a(15),c=a.n(p),d=a(16),u=a.n(d),b=a(17),f=a.n(b),w=a(18),v={};v.styleTagTransform=f(),v.setAttributes=c(),v.insert=s().bind(null,"head"),v.domAPI=i(),v.insertStyleElement=u(),o()(w.A,v);let h=w.A&&w.A.locals?w.A.locals:void 0;a.d(t,{},{default:h})},12(e){var t=[];function a(e){for(var a=-1,r=0;r<t.length;r++)if(t[r].identifier===e){a=r;break}return a}function r(e,r){for(var o={},n=[],i=0;i<e.length;i++){var l=e[i],s=r.base?l[0]+r.base:l[0],p=o[s]||0,c="".concat(s," ").concat(p);o[s]=p+1;var d=a(c),u={css:l[1],media:l[2],sourceMap:l[3],supports:l[4],layer:l[5]};if(-1!==d)t[d].references++,t[d].updater(u);else{var b=function(e,t){var a=t.domAPI(t);return a.update(e),function(t){t?(t.css!==e.css||t.media!==e.media||t.sourceMap!==e.sourceMap||t.supports!==e.supports||t.layer!==e.layer)&&a.update(e=t):a.remove()}}(u,r);r.byIndex=i,t.splice(i,0,{identifier:c,updater:b,references:1})}n.push(c)}return n}e.exports=function(e,o){var n=r(e=e||[],o=o||{});return function(e){e=e||[];for(var i=0;i<n.length;i++){var l=a(n[i]);t[l].references--}for(var s=r(e,o),p=0;p<n.length;p++){var c=a(n[p]);0===t[c].references&&(t[c].updater(),t.splice(c,1))}n=s}}},14(e){var t={};e.exports=function(e,a){var r=function(e){if(void 0===t[e]){var a=document.querySelector(e);if(window.HTMLIFrameElement&&a instanceof window.HTMLIFrameElement)try{a=a.contentDocument.head}catch(e){a=null}t[e]=a}return t[e]}(e);if(!r)throw Error("Couldn't find a style target. This probably means that the value for the 'insert' parameter is invalid.");r.appendChild(a)}},16(e){e.exports=function(e){var t=document.createElement("style");return e.setAttributes(t,e.attributes),e.insert(t,e.options),t}},15(e,t,a){e.exports=function(e){var t=a.nc;t&&e.setAttribute("nonce",t)}},13(e){e.exports=function(e){if("u"<typeof document)return{update:function(){},remove:function(){}};var t=e.insertStyleElement(e);return{update:function(a){var r,o,n;r="",a.supports&&(r+="@supports (".concat(a.supports,") {")),a.media&&(r+="@media ".concat(a.media," {")),(o=void 0!==a.layer)&&(r+="@layer".concat(a.layer.length>0?" ".concat(a.layer):""," {")),r+=a.css,o&&(r+="}"),a.media&&(r+="}"),a.supports&&(r+="}"),(n=a.sourceMap)&&"u">typeof btoa&&(r+="\n/*# sourceMappingURL=data:application/json;base64,".concat(btoa(unescape(encodeURIComponent(JSON.stringify(n))))," */")),e.styleTagTransform(r,t,e.options)},remove:function(){var e;null===(e=t).parentNode||e.parentNode.removeChild(e)}}}},17(e){e.exports=function(e,t){if(t.styleSheet)t.styleSheet.cssText=e;else{for(;t.firstChild;)t.removeChild(t.firstChild);t.appendChild(document.createTextNode(e))}}}}]);