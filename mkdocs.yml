site_name: stressraiser
site_dir: build/site
use_directory_urls: false  # so that the pages open from a folder too
theme:
  name: readthedocs
  highlightjs: false  # it would be fetched from elsewhere
extra_css: [style.css]
strict: true
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
not_in_nav: appendix/
nav:
  - Start: index.md
  - install.md
  - upgrade.md
  - Tasks:
      [shaft.md, din743.md, check.md, drawings.md, load-cases.md, life.md, own-shapes.md, tables.md, scatter.md, growth.md, test-data.md]
  - Look up:
      [shapes.md, kt.md, solver.md, fatigue.md, cracks.md, corners.md, conventions.md, command-line.md, reference.md]
  - Background: [accuracy.md, performance.md, architecture.md]
