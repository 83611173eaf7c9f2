"use strict";
const $ = (id) => document.getElementById(id);

// Strings become text nodes and never markup, so stored text stays text.
function fill(element, attributes, children) {
  for (const name in attributes) element.setAttribute(name, attributes[name]);
  element.append(...children);
  return element;
}
const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

// A screen reader speaks a status again whenever it is set.
function say(id, text) {
  if ($(id).textContent != text) $(id).textContent = text;
}

const isNumber = (value) => Number.isFinite(value) && Math.abs(value) < 1e9;
const spell = (value, decimals = 0) => (isNumber(value) ? value.toFixed(decimals) : "--");
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const duration = (s) => (s < 60 ? `${spell(s)} s` : s < 7200 ? `${spell(s / 60)} min` : `${spell(s / 3600, 1)} h`);
