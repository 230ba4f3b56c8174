name: Publish the book

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: write

concurrency:
  group: book
  cancel-in-progress: true

jobs:
  publish:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    env:
      TRSP_REPOSITORY: ${{ github.repository }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: make verify
      - run: make book
      # A branch and not an artifact, because Colab and Binder open notebooks only from a repository.
      - name: Push to gh-pages
        run: |
          git switch --orphan gh-pages
          touch build/_build/html/.nojekyll
          git --work-tree build/_build/html add --all
          git -c user.name="$GITHUB_ACTOR" -c user.email="$GITHUB_ACTOR@users.noreply.github.com" \
            commit --quiet --message "Build the book from $GITHUB_SHA"
          git push --force origin gh-pages
