"use strict";
// One script at a time: the meter has few connections, and little memory for what it is sending.
(function load([name, ...rest]) {
  const script = document.createElement("script");
  script.src = `/page/${name}.js`;
  script.onload = () => rest.length && load(rest);
  script.onerror = () => setTimeout(load, 2000, [name, ...rest]);
  document.head.append(script);
})(["dom", "charts", "records", "days", "verdict", "latest", "downloads", "trends", "results", "live", "meter"]);
