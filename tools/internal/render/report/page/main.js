// Each part watches the state, and they are shown in this order.

setUpFront();
setUpStages();
setUpMap();
setUpInspection();
setUpSearch();
setUpList();
setUpExport();

function followAddress(isFirst) {
  readAddress(isFirst);
  if (state.pin) bringIntoView(state.pin.line);
}

addEventListener("hashchange", () => followAddress(false));
followAddress(true);
