import { createRoot } from "react-dom/client";
import { App } from "./app.js";
import { watchAccount } from "./state/account.js";
import { language } from "./text/index.js";
import { keepFocus } from "./ui/focus.js";

const root = document.getElementById("page")!;
document.documentElement.lang = language;
keepFocus(root);
watchAccount();
createRoot(root).render(<App />);
