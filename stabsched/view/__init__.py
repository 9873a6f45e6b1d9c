"""Charts and widgets. Nothing here searches: it draws what the layers below have found."""
