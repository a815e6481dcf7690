// The days go in the address as one word, so that the list's links keep them all.

document.getElementById("need").addEventListener("formdata", ({ formData }) => {
  formData.set("days", formData.getAll("days").join(""));
});
