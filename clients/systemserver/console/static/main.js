import { act, follow } from "./api.js";
import { mountDevice } from "./device.js";
import { mountDisplays } from "./displays.js";
import { mountFaults, mountProcesses, mountUsers } from "./panels.js";

const byId = (id) => document.getElementById(id);

function mountDiagram(element) {
  let viewer;
  return ({ diagram }) => {
    if (!diagram) return;
    if (viewer) viewer.update(diagram);
    else viewer = window.TraceViewer.mount(element, diagram, { live: true });
  };
}

function showConnection(isLive) {
  document.body.classList.toggle("lost", !isLive);
  byId("connection").textContent = isLive ? "Live" : "Disconnected: the device is down";
}

function showPending({ errands }) {
  const names = new Set(errands.filter((each) => !each.done).map((each) => each.action));
  byId("pending").textContent = names.size ? `Waiting for ${[...names].join(", ")}…` : "";
}

const views = [
  () => showConnection(true),
  showPending,
  mountDevice(byId("device"), byId("screen"), byId("power")),
  mountDisplays(byId("displays")),
  mountUsers(byId("users")),
  mountProcesses(byId("processes")),
  mountFaults({
    list: byId("faults"),
    form: byId("fault-form"),
    input: byId("fault-rule"),
    problem: byId("fault-error"),
    clear: byId("clear-faults"),
  }),
  mountDiagram(byId("diagram")),
];

byId("reboot").addEventListener("click", () => act("Reboot"));
follow(
  (state) => views.forEach((show) => show(state)),
  () => showConnection(false),
);
